package primaldual

import (
	"sort"

	"github.com/mindelay/mindelay/decomposed/internal/pathflow"
	"github.com/mindelay/mindelay/internal/parallel"
)

// rateShare is the part of the step that convergence allows which goes to the
// rates; the rest goes to the flows.
const rateShare = 0.3

// rateStep moves the rates of the links that some receiver uses and for which
// there is a contest. Any other rate can simply follow the flows.
type rateStep struct {
	lots
	edges   []edge
	links   []int32 // of the edges
	uploads []upload
	limits  []limit
	// ahead is each rate extrapolated by its last step.
	ahead []float64
	// offer is what all blocks offer for each edge. It is 0 before each step.
	offer []float64

	// Each peer's upload price is kept only as a first guess for the next projection.
	uploadPrice, downloadPrice, linkPrice []float64
	// These mark the capacities that have needed a price.
	tightDownload, tightLink []bool
}

type edge struct{ rate, anchor, stepped, step, most float64 }

// upload is a peer and the range of the edges that leave it.
type upload struct {
	peer, first, end int32
	capacity         float64
}

// limit is a download or a shared link, with its multiplier.
type limit struct {
	edges                  []int32
	price                  *float64
	anchor, step, capacity float64
}

func newRateStep(ms *pathflow.Master) rateStep {
	p := ms.Problem
	return rateStep{
		lots:        newLots(ms),
		uploadPrice: make([]float64, len(p.Peers)), downloadPrice: make([]float64, len(p.Peers)), linkPrice: make([]float64, len(p.Links)),
		tightDownload: make([]bool, len(p.Peers)), tightLink: make([]bool, len(p.Links)),
	}
}

func (s *rateStep) compile(m *Method) {
	ms, room := m.Master, m.room
	s.gather(m)
	s.edges, s.links, s.uploads = s.edges[:0], s.links[:0], s.uploads[:0]
	rest := s.claimed
	for peer := range int32(len(ms.Problem.Peers)) {
		count := 0
		for count < len(rest) && rest[count].tail == peer {
			count++
		}
		s.compilePeer(m, peer, rest[:count])
		rest = rest[count:]
	}
	s.ahead, s.offer = zeros(s.ahead, len(s.edges)), zeros(s.offer, len(s.edges))

	s.limits = s.limits[:0]
	for j, tight := range s.tightDownload {
		if tight {
			s.addLimit(ms.Graph.In(int32(j)), &s.downloadPrice[j], room*ms.Problem.Peers[j].Download)
		}
	}
	for a, tight := range s.tightLink {
		if tight {
			s.addLimit([]int32{int32(a)}, &s.linkPrice[a], room*ms.Problem.Links[a].Capacity)
		}
	}
}

// compilePeer also sets the rates that follow the flows, and lowers those with no
// price to near their greatest flow, so that every edge has a row.
func (s *rateStep) compilePeer(m *Method, peer int32, claimed []lotID) {
	p := m.Problem
	u := upload{peer: peer, first: int32(len(s.edges)), capacity: m.room * p.Peers[peer].Upload}
	wanted := 0.0
	for _, id := range claimed {
		if s.at(id).edge == uncontested {
			wanted += p.Sessions[id.session].Demand()
		}
	}
	for _, id := range claimed {
		l, a, demand := s.at(id), id.link, p.Sessions[id.session].Demand()
		if l.edge == parked {
			l.rate = 0
			continue
		}
		most := min(demand, pathflow.Ceiling(p, int(a), m.room))
		if l.offer == 0 && wanted <= u.capacity && most == demand && !s.tightLink[a] && !s.tightDownload[p.Links[a].To] {
			l.rate = l.peak
			continue
		}
		if l.offer == 0 {
			l.rate = min(l.rate, l.peak+float64(m.margin/2*demand))
		}
		l.edge, s.links = int32(len(s.edges)), append(s.links, a)
		s.edges = append(s.edges, edge{rate: l.rate, anchor: l.rate, most: most})
	}
	if u.end = int32(len(s.edges)); u.end > u.first {
		s.uploads = append(s.uploads, u)
	} else {
		s.uploadPrice[peer] = 0
	}
}

// price is that of the capacities on which a link draws.
func (s *rateStep) price(m *Method, a int32) float64 {
	arc := m.Graph.Arcs[a]
	return s.uploadPrice[arc.From] + s.downloadPrice[arc.To] + s.linkPrice[a]
}

func (s *rateStep) addLimit(links []int32, price *float64, capacity float64) {
	l := limit{price: price, anchor: *price, capacity: capacity}
	for _, lots := range s.of {
		for _, a := range links {
			if lots[a].edge >= 0 {
				l.edges = append(l.edges, lots[a].edge)
			}
		}
	}
	if l.edges == nil {
		*price = 0
		return
	}
	s.limits = append(s.limits, l)
}

// setSteps makes each rate's step the inverse of the weight of all that pulls on
// it: its receivers together, and each of its limits about half as much again.
func (s *rateStep) setSteps(blocks []block) {
	pull := s.ahead
	for i := range blocks {
		for at, e := range blocks[i].edges {
			pull[e] += blocks[i].ports[at].rate
		}
	}
	for e := range s.edges {
		s.edges[e].step = pull[e] / rateShare
	}
	for i := range s.limits {
		// Weighing each edge by its own pull alone would let the weakest set the price's step.
		l, mean, give := &s.limits[i], 0.0, 0.0
		for _, e := range l.edges {
			mean += pull[e] / float64(len(l.edges))
		}
		for _, e := range l.edges {
			weight := (pull[e] + mean) / 2
			s.edges[e].step += weight
			give += 1 / weight
		}
		l.step = 1 / give
	}
	for e := range s.edges {
		s.edges[e].step = 1 / s.edges[e].step
	}
}

// step moves each rate toward what is offered for it, and then the limits' prices.
func (s *rateStep) step(crew *parallel.Crew, blocks []block, mix blend) {
	for _, l := range s.limits {
		for _, e := range l.edges {
			s.offer[e] -= *l.price
		}
	}
	const leastEdges = 2000 // below which the cores would spend more in passing data
	pieces := min(len(blocks), 1+len(s.edges)/leastEdges)
	crew.Each(pieces, func(i int) {
		at := func(piece int) int {
			return sort.Search(len(s.uploads), func(u int) bool { return int(s.uploads[u].first)*pieces >= len(s.edges)*piece })
		}
		s.stepUploads(s.uploads[at(i):at(i+1)], blocks, mix)
	})
	for _, l := range s.limits {
		over := -l.capacity
		for _, e := range l.edges {
			over += s.ahead[e]
		}
		*l.price = mix.of(*l.price, max(0, *l.price+float64(l.step*over)), l.anchor)
	}
}

func (s *rateStep) stepUploads(uploads []upload, blocks []block, mix blend) {
	if len(uploads) == 0 {
		return
	}
	first, end := uploads[0].first, uploads[len(uploads)-1].end
	for i := range blocks {
		blocks[i].addOffers(s.offer, first, end)
	}
	for _, u := range uploads {
		s.uploadPrice[u.peer] = project(s.edges[u.first:u.end], s.offer[u.first:u.end], u.capacity, s.uploadPrice[u.peer])
	}
	clear(s.offer[first:end])
	edges, ahead := s.edges[first:end], s.ahead[first:end]
	for i := range edges {
		e := &edges[i]
		ahead[i] = e.stepped + e.stepped - e.rate
		e.rate = mix.of(e.rate, e.stepped, e.anchor)
	}
}

// store sums up the offers, writes the rates back to the lots, and marks the downloads
// and the shared links that they overload.
func (s *rateStep) store(m *Method) {
	p := m.Problem
	for i := range m.blocks {
		m.blocks[i].addOffers(s.offer, 0, int32(len(s.edges)))
	}
	download, load := make([]float64, len(p.Peers)), 0.0
	for i, id := range s.claimed {
		l := s.at(id)
		if l.edge >= 0 {
			l.rate = s.edges[l.edge].rate
		}
		if i > 0 && s.claimed[i-1].link != id.link {
			load = 0
		}
		link := &p.Links[id.link]
		download[link.To] += l.rate
		if load += l.rate; len(p.Sessions) > 1 && load > m.room*link.Capacity {
			s.tightLink[id.link] = true
		}
	}
	for j, load := range download {
		s.tightDownload[j] = s.tightDownload[j] || load > m.room*p.Peers[j].Download
	}
}
