package primaldual

import (
	"math"
	"slices"

	"github.com/mindelay/mindelay/formulations"
)

// block is a run of receivers, laid out for one core. A step is mostly flat passes
// over its arrays, since loops over a path's few rows would be mispredicted.
type block struct {
	first, end int
	receivers  []receiver
	paths      []path
	quads      []quad
	// length is each path's cost plus prices, and ahead its extrapolated flow.
	length, ahead []float64

	// A row is the constraint that a receiver's flow on an edge is within its rate.
	// The first spare rows pad the quads, and their price stays 0.
	price, anchor, flow []float64
	portOf              []int32

	// The block has a port for each of the edges that its rows are on, which are
	// in order. That keeps a step's scattered accesses within the cache.
	ports []port
	edges []int32

	// cost is that of the block's flows, and penalty about what it would add to
	// make them fit the rates.
	// strain is the sum of price times the flow above the rate, or below it.
	cost, penalty, strain float64
	claims                claims
	// stored holds the prices of all its receivers. A list for each would scatter the heap as it grew.
	stored []formulations.LinkPrice
}

// spare is the number of padding rows. With only one, additions to it would queue up.
const spare = 16

type receiver struct {
	rows, paths int32
	// level is the length at which a path last neither gained flow nor lost any.
	demand, priceStep, level float64
}

type path struct{ flow, anchor, cost, step float64 }

// port holds an edge's extrapolated rate, and the sum of the block's prices on it.
type port struct{ rate, offer float64 }

// quad is up to four rows of a path.
type quad struct {
	path int32
	rows [4]int32
}

// step moves each receiver's flow toward its cheaper paths, and then its prices
// by how far the extrapolated flow exceeds the extrapolated rates.
func (b *block) step(rates []float64, mix blend) {
	quads, price, length := b.quads, b.price, b.length
	for i := range quads {
		q := &quads[i]
		length[q.path] += (price[q.rows[0]] + price[q.rows[1]]) + (price[q.rows[2]] + price[q.rows[3]])
	}
	b.stepFlows(mix)
	flow, ahead := b.flow, b.ahead
	for i := range quads {
		q := &quads[i]
		f := ahead[q.path]
		flow[q.rows[0]] += f
		flow[q.rows[1]] += f
		flow[q.rows[2]] += f
		flow[q.rows[3]] += f
	}
	b.stepPrices(rates, mix)
}

func (b *block) stepFlows(mix blend) {
	first := int32(0)
	for i := range b.receivers {
		r := &b.receivers[i]
		paths := b.paths[first : first+r.paths]
		length, ahead := b.length[first:][:len(paths)], b.ahead[first:][:len(paths)]
		if first += r.paths; len(paths) == 1 {
			ahead[0] = r.demand
			continue
		}
		r.balance(paths, length, ahead)
		for j := range paths {
			p := &paths[j]
			stepped := positive(ahead[j])
			ahead[j], length[j] = stepped+stepped-p.flow, p.cost
			p.flow = mix.of(p.flow, stepped, p.anchor)
		}
	}
}

// balance sets each target to the path's flow plus its step times how far it is
// shorter than the level, and finds the level at which the targets above 0 sum to
// the demand. That is a projection on a simplex, by Newton's method from the last level.
func (r *receiver) balance(paths []path, length, target []float64) {
	length, target = length[:len(paths)], target[:len(paths)]
	var sum, slope float64
	var idle uint64
	for j := range paths {
		p := &paths[j]
		t := p.flow + float64(p.step*(r.level-length[j]))
		target[j], sum, slope, idle = t, sum+positive(t), slope+unlessNegative(t, p.step), idle+sign(t)
	}
	for range len(paths) + 2 {
		rise, wereIdle := (r.demand-sum)/slope, idle
		if slope == 0 {
			rise, wereIdle = (r.demand-target[0])/paths[0].step, math.MaxUint64
		}
		r.level, sum, slope, idle = r.level+rise, 0, 0, 0
		for j := range paths {
			step := paths[j].step
			t := target[j] + float64(step*rise)
			target[j], sum, slope, idle = t, sum+positive(t), slope+unlessNegative(t, step), idle+sign(t)
		}
		if idle == wereIdle {
			return
		}
	}
}

func (b *block) stepPrices(rates []float64, mix blend) {
	ports := b.ports[:len(b.edges)]
	for i, e := range b.edges {
		ports[i] = port{rate: rates[e]}
	}
	first := int32(spare)
	for i := range b.receivers {
		r := &b.receivers[i]
		portOf, step := b.portOf[first:first+r.rows], r.priceStep
		price, anchor, flow := b.price[first:][:len(portOf)], b.anchor[first:][:len(portOf)], b.flow[first:][:len(portOf)]
		first += r.rows
		for j, at := range portOf {
			port := &ports[at]
			next := mix.of(price[j], positive(price[j]+float64(step*(flow[j]-port.rate))), anchor[j])
			flow[j], price[j] = 0, next
			port.offer += next
		}
	}
}

// addOffers adds what the block offers for the edges from first to end.
func (b *block) addOffers(offer []float64, first, end int32) {
	low, _ := slices.BinarySearch(b.edges, first)
	high, _ := slices.BinarySearch(b.edges, end)
	ports := b.ports[low:high]
	for i, e := range b.edges[low:high] {
		offer[e] += ports[i].offer
	}
}

// positive is max(x, 0) with no branch.
func positive(x float64) float64 { return unlessNegative(x, x) }

// greater is max(x, y) with no branch, if neither is negative.
func greater(x, y float64) float64 {
	return math.Float64frombits(max(math.Float64bits(x), math.Float64bits(y)))
}

// unlessNegative is y, or 0 if x is negative, with no branch.
func unlessNegative(x, y float64) float64 {
	return math.Float64frombits(math.Float64bits(y) &^ uint64(int64(math.Float64bits(x))>>63))
}

func sign(x float64) uint64 { return math.Float64bits(x) >> 63 }
