package decomposed

import (
	"cmp"
	"context"

	"github.com/mindelay/mindelay/decomposed/internal/primaldual"
	"github.com/mindelay/mindelay/formulations"
)

// Accelerated solves the relaxation of Table 1 by a restarted primal-dual method
// over paths that it generates as it goes, and by an interior-point method where that
// stalls. It needs no HiGHS, and with a gap of [formulations.Tolerance] it proves the
// optimum. It uses every core, and its result does not depend on how many there are.
//
// By default it stops at a certified gap of 0.1%, or after 100,000 iterations.
type Accelerated struct{}

// Solve returns the best feasible rates and the best prices that it has seen.
// For an infeasible problem it returns the prices and scaled rates that prove that.
func (Accelerated) Solve(ctx context.Context, p *formulations.Problem, opts formulations.Options) (*formulations.Solution, error) {
	search, answer := primaldual.NewSearch(ctx, p, opts)
	if search == nil {
		return answer, nil
	}
	// The margin covers the checker's allowance for rounding.
	gap, limit := 0.99*cmp.Or(opts.Gap, 1e-3), cmp.Or(opts.Iterations, 100_000)
	switch {
	case search.Run(ctx, gap, func(int) int { return limit }):
	case ctx.Err() != nil:
		search.Best.Stopped = context.Cause(ctx).Error()
	default:
		search.Best.Stopped = "iteration limit"
	}
	return &search.Best, nil
}
