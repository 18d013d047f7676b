package primaldual

import (
	"math/bits"
	"slices"

	"github.com/mindelay/mindelay/decomposed/internal/pathflow"
	"github.com/mindelay/mindelay/formulations"
	"github.com/mindelay/mindelay/internal/parallel"
)

// lots holds a lot for each session on each link. Few are claimed at any time, and
// the work of an epoch is in proportion to those.
type lots struct {
	of [][]lot
	// claimed lists the lots that some receiver claims, by tail, link and session.
	claimed []lotID
	// byTail lists the links in order of their tails, and marks has a bit for each lot in that order.
	byTail []lotID
	marks  []uint64
}

type lotID struct{ tail, link, session int32 }

type lot struct {
	// peak is the greatest flow that a receiver has here, and offer the sum of their prices.
	rate, peak, offer float64
	// edge is the index of the rate among those that take steps, or one of the states below.
	edge int32
	mark uint32
}

const (
	unclaimed = iota - 3
	// A parked lot has prices, but is on no path in play.
	parked
	// An uncontested lot's rate can simply follow the flows.
	uncontested
)

func newLots(ms *pathflow.Master) lots {
	p := ms.Problem
	ls := lots{marks: make([]uint64, len(p.Links)*len(p.Sessions)/64+1), byTail: make([]lotID, 0, len(p.Links))}
	for _, rates := range ms.Rates() {
		session := slices.Repeat([]lot{{edge: unclaimed}}, len(rates))
		for a, rate := range rates {
			session[a].rate = rate
		}
		ls.of = append(ls.of, session)
	}
	for peer := range int32(len(p.Peers)) {
		for _, a := range ms.Graph.Out(peer) {
			for session, lots := range ls.of {
				lots[a].mark = uint32(len(ls.byTail)*len(ls.of) + session)
			}
			ls.byTail = append(ls.byTail, lotID{tail: peer, link: a})
		}
	}
	return ls
}

func (ls *lots) at(id lotID) *lot { return &ls.of[id.session][id.link] }

// each visits the claimed lots, on all cores.
func (ls *lots) each(visit func(*lot)) {
	parallel.Ranges(len(ls.claimed), 8192, func(first, end int) {
		for _, id := range ls.claimed[first:end] {
			visit(ls.at(id))
		}
	})
}

// gather sums up the blocks' claims. It leaves each claimed lot parked or uncontested.
func (ls *lots) gather(m *Method) {
	ls.each(func(l *lot) { l.peak, l.offer, l.edge = 0, 0, unclaimed })
	for k := range m.blocks {
		b, first := &m.blocks[k], int32(spare)
		for i, end := range b.claims.receiverEnds {
			ls.add(m.Receivers[b.first+i].Session, b.portOf[first:end], b.flow[first:end], b.price[first:end])
			first = end
		}
	}
	ls.each(func(l *lot) {
		if l.edge == unclaimed {
			l.rate = 0
		}
	})
	ls.claimed = ls.claimed[:0]
	for w, word := range ls.marks {
		for ; word != 0; word &= word - 1 {
			mark := 64*w + bits.TrailingZeros64(word)
			id := ls.byTail[mark/len(ls.of)]
			id.session = int32(mark % len(ls.of))
			ls.claimed = append(ls.claimed, id)
		}
	}
	clear(ls.marks)
}

// add has no branch that waits for a lot, so that the cache's misses overlap. The
// sign of a claim that is on no path takes its state down to parked.
func (ls *lots) add(session int, claims []int32, flow, price []float64) {
	lots := ls.of[session]
	for j, claim := range claims {
		l := &lots[linkOf(claim)]
		l.edge, l.peak, l.offer = max(l.edge, uncontested+claim>>31), greater(l.peak, flow[j]), l.offer+price[j]
		ls.marks[l.mark/64] |= 1 << (l.mark % 64)
	}
}

// Rates returns the current link rates. They respect the uploads, and serve the
// receivers only in the limit.
func (m *Method) Rates() formulations.Rates {
	rates := m.Problem.NewRates()
	for _, id := range m.rates.claimed {
		rates[id.session][id.link] = m.rates.at(id).rate
	}
	return rates
}
