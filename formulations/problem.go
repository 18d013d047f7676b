package formulations

import (
	"cmp"
	"math"

	"github.com/mindelay/mindelay/instances"
)

// Problem is an instance with indices in place of ids. Peers, links, sessions
// and receivers keep the instance's order. Solvers and the checker only read
// it, so one Problem may be shared between goroutines.
type Problem struct {
	Name     string
	Peers    []Peer
	Links    []Link
	Sessions []Session
}

// Peer holds a host's capacities in kbit/s; +Inf is unlimited.
type Peer struct {
	ID               string
	Upload, Download float64
}

// Link joins two peers, given by index. Capacity is +Inf where unlimited.
type Link struct {
	From, To        int
	Delay, Capacity float64
}

// Session is a stream from one peer to several, given by index.
type Session struct {
	ID          string
	Source      int
	Receivers   []int
	Rate, Alpha float64
}

// Demand is the flow that each receiver must be sent (αr in the paper).
func (s Session) Demand() float64 { return float64(s.Alpha * s.Rate) }

// NewProblem validates an instance and indexes it.
func NewProblem(in *instances.Instance) (*Problem, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	p := &Problem{
		Name:     in.Name,
		Peers:    make([]Peer, len(in.Peers)),
		Links:    make([]Link, len(in.Links)),
		Sessions: make([]Session, len(in.Sessions)),
	}
	index := make(map[string]int, len(in.Peers))
	for i, peer := range in.Peers {
		index[peer.ID] = i
		p.Peers[i] = Peer{ID: peer.ID, Upload: limit(peer.Upload), Download: limit(peer.Download)}
	}
	for a, link := range in.Links {
		p.Links[a] = Link{From: index[link.From], To: index[link.To], Delay: link.Delay, Capacity: limit(link.Capacity)}
	}
	for m, s := range in.Sessions {
		receivers := make([]int, len(s.Receivers))
		for k, id := range s.Receivers {
			receivers[k] = index[id]
		}
		p.Sessions[m] = Session{ID: s.ID, Source: index[s.Source], Receivers: receivers, Rate: s.Rate, Alpha: cmp.Or(s.Alpha, 1)}
	}
	return p, nil
}

func limit(capacity *float64) float64 {
	if capacity == nil {
		return math.Inf(1)
	}
	return *capacity
}

// Arc gives the ends and the delay of link a, as a search for paths needs them. The
// delay is +Inf if a capacity of 0, the link's own or a peer's, closes it.
func (p *Problem) Arc(a int) (from, to int, delay float64) {
	link := p.Links[a]
	if p.isClosed(a) {
		link.Delay = math.Inf(1)
	}
	return link.From, link.To, link.Delay
}

// TotalDemand is the sum of the demand over all receivers of all sessions.
// The paper's objective divided by it is the mean delay.
func (p *Problem) TotalDemand() float64 {
	total := 0.0
	for _, s := range p.Sessions {
		total += float64(s.Demand() * float64(len(s.Receivers)))
	}
	return total
}

// NewRates returns an allocation in which nothing is sent.
func (p *Problem) NewRates() Rates {
	rates := make(Rates, len(p.Sessions))
	for m := range rates {
		rates[m] = make([]float64, len(p.Links))
	}
	return rates
}

// NewPrices returns prices that are all zero.
func (p *Problem) NewPrices() *Prices {
	prices := &Prices{
		Upload:   make([]float64, len(p.Peers)),
		Download: make([]float64, len(p.Peers)),
		Capacity: make([]float64, len(p.Links)),
		Flow:     make([][][]LinkPrice, len(p.Sessions)),
	}
	for m, s := range p.Sessions {
		prices.Flow[m] = make([][]LinkPrice, len(s.Receivers))
	}
	return prices
}
