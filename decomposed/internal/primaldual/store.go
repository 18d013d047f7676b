package primaldual

import (
	"slices"

	"github.com/mindelay/mindelay/decomposed/internal/pathflow"
	"github.com/mindelay/mindelay/formulations"
)

// move is what became of an edge in an epoch.
type move struct {
	link int32
	// by is how far its rate moved, and gift what its rows' prices gain for each unit of their steps.
	by, gift float64
}

// moveOf gives the rows of an edge with no rate a share of what their prices could rise
// by for nothing. That takes the paths over it out of play, where they would stay tied.
// A gift is no more than a step could take back, as the price of the upload may yet fall.
// While the margin keeps all paths in play, gifts would only hold that price up.
func (m *Method) moveOf(at int32) move {
	e, link := &m.rates.edges[at], m.rates.links[at]
	if e.rate > 0 || m.margin == 1 {
		return move{link: link, by: e.rate - e.anchor}
	}
	free := positive(m.rates.price(m, link) - m.rates.offer[at])
	return move{link, -e.anchor, min(free/2*e.step/rateShare, e.most)}
}

// store writes the point back to the master, and measures how far it moved.
func (b *block) store(m *Method, sc *scratch) {
	sc.moves = sc.moves[:0]
	for _, e := range b.edges {
		sc.moves = append(sc.moves, m.moveOf(e))
	}
	first, parked, paths := int32(spare), b.claims.parked, b.paths
	b.stored = b.stored[:0]
	for i, rc := range b.receivers {
		r := &m.Receivers[b.first+i]
		var prices, rates, flows float64
		start := len(b.stored)
		for j := first; j < first+rc.rows; j++ {
			edge := sc.moves[b.portOf[j]]
			prices, rates = prices+square(b.price[j]-b.anchor[j]), rates+square(edge.by)
			b.addPrice(edge.link, b.price[j]+float64(edge.gift*rc.priceStep))
		}
		// The prices on a parked lot are scaled down to what its link would cost.
		for ; len(parked) > 0 && int(parked[0].receiver) == b.first+i; parked = parked[1:] {
			c := parked[0]
			b.addPrice(c.link, c.price*min(1, m.rates.price(m, c.link)/m.rates.of[r.Session][c.link].offer))
		}
		m.spares[b.first+i] = b.addSpares(m, r)
		r.Prices = slices.Clip(b.stored[start:])
		for k := range r.Paths {
			if m.inPlay(&r.Paths[k]) {
				p := paths[0]
				flows += square(p.flow-p.anchor) / p.step
				r.Paths[k].Share, paths = p.flow/rc.demand, paths[1:]
			}
		}
		m.weights.dual[b.first+i] = prices / rc.priceStep
		m.weights.primal[b.first+i] = flows + rates*rc.priceStep/rateShare
		first += rc.rows
	}
}

// addSpares has a receiver offer for each unclaimed link into it what that link
// would cost. That is free for the bound, and spares a round of pricing for each
// near peer that has no upload to give. It returns how many prices it added.
func (b *block) addSpares(m *Method, r *pathflow.Receiver) int {
	before, lots := len(b.stored), m.rates.of[r.Session]
	for _, a := range m.Graph.In(m.Peer(r)) {
		if lots[a].edge == unclaimed {
			b.addPrice(a, m.rates.price(m, a))
		}
	}
	return len(b.stored) - before
}

func (b *block) addPrice(link int32, price float64) {
	if price > 0 {
		b.stored = append(b.stored, formulations.LinkPrice{Link: int(link), Price: price})
	}
}

func square(x float64) float64 { return float64(x * x) }
