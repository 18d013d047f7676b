package pathflow

import (
	"context"
	"time"
)

// Grace is what a solver which has been stopped may spend on making its last rates
// feasible: a quarter of a second and 2% of the time since it began.
func Grace(began time.Time) time.Duration { return 250*time.Millisecond + time.Since(began)/50 }

// Linger returns a context that ends the [Grace] after ctx.
func Linger(ctx context.Context, began time.Time) (late context.Context, release func()) {
	late, cancel := context.WithCancel(context.WithoutCancel(ctx))
	forget := context.AfterFunc(ctx, func() { time.AfterFunc(Grace(began), cancel) })
	return late, func() {
		forget()
		cancel()
	}
}
