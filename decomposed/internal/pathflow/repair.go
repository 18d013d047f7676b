package pathflow

import (
	"context"
	"math"
	"slices"

	"github.com/mindelay/mindelay/formulations"
	"github.com/mindelay/mindelay/internal/graph"
	"github.com/mindelay/mindelay/internal/parallel"
)

const (
	// slack is the relative shortfall that a repair leaves alone.
	slack = 1e-10
	// dust is the share of a demand or a capacity that is taken for rounding error.
	dust = 1e-13
	// mostRounds and mostChains bound the work of a repair that goes in circles.
	mostRounds, mostChains = 60, 2000
)

// Repairer mends allocations of one problem. One goroutine may use it at a time.
//
// Rates serve a receiver if every cut between it and the source carries the
// demand. The repair cuts the rates down to the capacities and never exceeds
// those again. It then finds the cuts that are short, and widens each by chains
// of moves that keep every other peer's inflow.
type Repairer struct {
	allocation
	routers *parallel.Pool[router]
	cuts    cutFinder
	chains  chainFinder
}

// NewRepairer prepares to repair allocations of p, whose open links are g.
func NewRepairer(p *formulations.Problem, g *graph.Graph) *Repairer {
	r := &Repairer{
		allocation: newAllocation(p, g),
		routers:    parallel.NewPool(func() *router { return newRouter(g) }),
	}
	r.cuts, r.chains = newCutFinder(g), newChainFinder(&r.allocation)
	return r
}

// Work is the number of links that all repairs have looked at to find their chains.
func (r *Repairer) Work() int { return r.chains.scanned }

// Repair returns feasible rates near the given ones, with nothing that no
// receiver needs, and their mean delay. It returns nil if [Repairer.Mend] does.
func (r *Repairer) Repair(ctx context.Context, rates formulations.Rates) (repaired formulations.Rates, delay float64) {
	return r.finish(ctx, r.Mend(ctx, rates))
}

// Accept is like [Repairer.Repair], but only cuts the rates down to the capacities.
// It returns nil unless that leaves no receiver short by a hundredth of the tolerance.
func (r *Repairer) Accept(ctx context.Context, rates formulations.Rates) (accepted formulations.Rates, delay float64) {
	r.begin(rates)
	for m := range r.streams {
		s := &r.streams[m]
		r.cuts.begin(s.source)
		for _, t := range r.problem.Sessions[m].Receivers {
			if short, _ := r.cuts.find(r.rates[m], int32(t), s.demand*(1-formulations.Tolerance/100)); short != nil || ctx.Err() != nil {
				return nil, 0
			}
		}
	}
	return r.finish(ctx, r.rates)
}

func (r *Repairer) finish(ctx context.Context, repaired formulations.Rates) (formulations.Rates, float64) {
	if repaired == nil {
		return nil, 0
	}
	delay := 0.0
	for m := range repaired {
		delay += r.trim(ctx, m, repaired[m])
	}
	if ctx.Err() != nil {
		return nil, 0
	}
	return repaired, delay / r.problem.TotalDemand()
}

// Mend returns feasible rates near the given ones, which may overload capacities
// and starve receivers, and are not changed. It returns nil if the context ends
// or it finds none, which proves nothing.
func (r *Repairer) Mend(ctx context.Context, rates formulations.Rates) formulations.Rates {
	r.begin(rates)
	for round := range mostRounds {
		if round&(round-1) == 0 {
			parallel.Ranges(len(r.streams), 1, func(m, _ int) {
				if !r.streams[m].served && ctx.Err() == nil {
					r.survey(m)
				}
			})
			r.chains.forget()
		}
		if ctx.Err() != nil || round == 0 && !r.fillInflows(ctx) {
			return nil
		}
		for m := range r.streams {
			if !r.streams[m].served && !r.fillCuts(ctx, m) {
				return nil
			}
		}
		if !slices.ContainsFunc(r.streams, func(s stream) bool { return !s.served }) {
			return r.rates
		}
	}
	return nil
}

// fillInflows sends every receiver its demand, if only from peers that it feeds.
// That mends most of what is short, and needs no search for cuts.
func (r *Repairer) fillInflows(ctx context.Context) bool {
	for m := range r.streams {
		s := &r.streams[m]
		if slices.ContainsFunc(r.problem.Sessions[m].Receivers, func(t int) bool { return math.IsInf(s.delay[t], 1) }) {
			return false
		}
		for _, t := range s.order {
			for chains := 0; s.receives[t] && s.inflow[t] < s.demand*(1-slack/2); chains++ {
				if chains == mostChains || ctx.Err() != nil || !r.chains.widen(m, cut{t}, s.demand-s.inflow[t]) {
					return false
				}
			}
		}
	}
	return true
}

// fillCuts goes through the peers in the order in which the stream reaches them,
// and widens any cut that starves a receiver.
func (r *Repairer) fillCuts(ctx context.Context, m int) bool {
	s := &r.streams[m]
	r.cuts.begin(s.source)
	s.served = true
	for _, t := range s.order {
		for chains := 0; s.receives[t] || s.inflow[t] >= s.demand*(1-slack); chains++ {
			short, lack := r.cuts.find(r.rates[m], t, s.demand)
			if short == nil || !s.receives[t] {
				break
			}
			if s.guard(short); chains == mostChains || ctx.Err() != nil || !r.chains.widen(m, short, lack) {
				return false
			}
		}
		if ctx.Err() != nil {
			return false
		}
	}
	return true
}
