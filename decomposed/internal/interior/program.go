package interior

import (
	"math"

	"github.com/mindelay/mindelay/formulations"
)

// program is Eq. 9 over the open links. Flows and rates are shares of their session's
// demand, capacities are in units of the largest demand, and costs of a typical delay.
type program struct {
	problem          *formulations.Problem
	typical, largest float64
	// receivers counts those of all sessions.
	receivers float64
	links     []link
	limits    []limit
}

type link struct {
	index, from, to int
	cost            float64
	// limits are those on which it draws.
	limits []int
}

// limit is an upload, a download or a link's capacity.
type limit struct {
	capacity float64
	// price gives its place among the prices, and is nil for an upload.
	price func(*formulations.Prices) *float64
}

func newProgram(p *formulations.Problem, typical float64) program {
	lp, all := program{problem: p, typical: typical}, 0.0
	for _, s := range p.Sessions {
		lp.largest, all = max(lp.largest, s.Demand()), all+s.Demand()
		lp.receivers += float64(len(s.Receivers))
	}
	out, in := make([][]int, len(p.Peers)), make([][]int, len(p.Peers))
	for a := range p.Links {
		if from, to, delay := p.Arc(a); !math.IsInf(delay, 1) {
			out[from], in[to] = append(out[from], len(lp.links)), append(in[to], len(lp.links))
			lp.links = append(lp.links, link{index: a, from: from, to: to, cost: delay / typical})
		}
	}
	add := func(links []int, capacity float64, price func(*formulations.Prices) *float64) {
		for _, a := range links {
			lp.links[a].limits = append(lp.links[a].limits, len(lp.limits))
		}
		lp.limits = append(lp.limits, limit{capacity / lp.largest, price})
	}
	for i, peer := range p.Peers {
		// Every rate needs a bound, if only one that cannot bind.
		if len(out[i]) > 0 {
			add(out[i], min(peer.Upload, 2*all*float64(len(out[i]))), nil)
		}
		if peer.Download < all*float64(len(in[i])) {
			add(in[i], peer.Download, func(prices *formulations.Prices) *float64 { return &prices.Download[i] })
		}
	}
	for a, l := range lp.links {
		if capacity := p.Links[l.index].Capacity; capacity < all {
			add([]int{a}, capacity, func(prices *formulations.Prices) *float64 { return &prices.Capacity[l.index] })
		}
	}
	return lp
}

// draw adds to each limit's load what the rates of a session of the given weight put on it.
func (lp *program) draw(loads []float64, weight float64, rates []float64) {
	for a, l := range lp.links {
		for _, k := range l.limits {
			loads[k] += float64(weight * rates[a])
		}
	}
}

// charge is the transpose of draw.
func (lp *program) charge(costs []float64, weight float64, prices []float64) {
	for a, l := range lp.links {
		for _, k := range l.limits {
			costs[a] += float64(weight * prices[k])
		}
	}
}
