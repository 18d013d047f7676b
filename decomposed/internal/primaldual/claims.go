package primaldual

import (
	"math/bits"

	"github.com/mindelay/mindelay/decomposed/internal/pathflow"
)

// A claim is a link on which a receiver has a price or a path in play. Most become
// rows, so until a block is compiled its rows hold the claims: their price and flow,
// and in place of a port their link, which is complemented if it is on no path.

// claims is what else a block knows of its claims.
type claims struct {
	// entries are the claims on each path, counted from its receiver's first.
	entries []int32
	// These say where each receiver's claims end, and each path's entries.
	receiverEnds, pathEnds []int32
	// parked lists those on parked lots, in order of receiver.
	parked []parkedClaim
}

type parkedClaim struct {
	receiver, link int32
	price          float64
}

// linkOf undoes the complement.
func linkOf(claim int32) int32 { return claim ^ claim>>31 }

// stake takes the paths in play, and lists the claims.
func (b *block) stake(m *Method, sc *scratch) {
	c := &b.claims
	c.entries, c.receiverEnds, c.pathEnds = c.entries[:0], c.receiverEnds[:0], c.pathEnds[:0]
	b.price, b.flow, b.portOf = zeros(b.price, spare), zeros(b.flow, spare), zeros(b.portOf, spare)
	b.receivers, b.paths, b.cost = b.receivers[:0], b.paths[:0], 0
	for i := b.first; i < b.end; i++ {
		r := &m.Receivers[i]
		own := len(r.Prices) - m.spares[i]
		sc.table = zeros(sc.table, 4<<bits.Len(uint(own+r.Size())/2))
		first := int32(len(b.price))
		for _, l := range r.Prices[:own] {
			at := b.claim(sc.table, int32(l.Link))
			b.price[at] = l.Price
		}
		paths := b.stakePaths(m, sc.table, r, first)
		for _, l := range r.Prices[own:] {
			if at := *b.find(sc.table, int32(l.Link)); at != 0 {
				b.price[at] = l.Price
			}
		}
		c.receiverEnds = append(c.receiverEnds, int32(len(b.price)))
		b.receivers = append(b.receivers, receiver{paths: paths, demand: m.Demand(r), priceStep: m.weights.of[i] / m.Demand(r), level: r.Length})
	}
}

func (b *block) stakePaths(m *Method, table []int32, r *pathflow.Receiver, first int32) (count int32) {
	c, demand := &b.claims, m.Demand(r)
	for k := range r.Paths {
		p := &r.Paths[k]
		if !m.inPlay(p) {
			continue
		}
		flow := float64(p.Share * demand)
		for _, a := range r.Arcs(p) {
			at := b.claim(table, a)
			b.flow[at], b.portOf[at] = b.flow[at]+flow, a
			c.entries = append(c.entries, at-first)
		}
		c.pathEnds = append(c.pathEnds, int32(len(c.entries)))
		b.paths, count = append(b.paths, path{flow: flow, anchor: flow, cost: p.Cost}), count+1
		b.cost += float64(flow * p.Cost)
	}
	return count
}

// find returns a link's place in a hash table, which holds the index of its claim
// or 0. Unlike an array over all links, the table fits in the cache.
func (b *block) find(table []int32, link int32) *int32 {
	for h := int(uint32(link) * 0x9E3779B1 >> 8); ; h++ {
		if at := &table[h&(len(table)-1)]; *at == 0 || linkOf(b.portOf[*at]) == link {
			return at
		}
	}
}

// claim returns the index of the claim on a link, which it makes if need be.
func (b *block) claim(table []int32, link int32) int32 {
	at := b.find(table, link)
	if *at == 0 {
		*at = int32(len(b.price))
		b.price, b.flow, b.portOf = append(b.price, 0), append(b.flow, 0), append(b.portOf, ^link)
	}
	return *at
}
