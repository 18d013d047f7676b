package interior

import (
	"context"
	"math"
	"slices"
)

// triangle is the lower half of a symmetric matrix, or its Cholesky factor.
type triangle struct {
	size    int
	entries []float64
}

func (t *triangle) reset(size int) {
	count := size * (size + 1) / 2
	t.size, t.entries = size, slices.Grow(t.entries[:0], count)[:count]
	clear(t.entries)
}

func (t *triangle) row(i int) []float64 { return t.entries[i*(i+1)/2:][:i+1] }

// eliminate factors the first columns, and leaves their Schur complement in the
// rest. A pivot that rounding has eaten is made so large that its unknown stays 0.
func (t *triangle) eliminate(ctx context.Context, columns int) {
	for first := 0; first < t.size && ctx.Err() == nil; first += 4 {
		done := 0
		if first+4 <= t.size {
			done = first
			t.eliminateFour(first, columns)
		}
		for i := first; i < min(first+4, t.size); i++ {
			row := t.row(i)
			diagonal := row[i]
			for j := done; j <= i; j++ {
				above := t.row(j)
				row[j] -= dot(above[:min(j, columns)], row)
				if j < min(i, columns) {
					row[j] /= above[j]
				}
			}
			if i < columns {
				if !(row[i] > 1e-16*diagonal) {
					row[i] = 1e100
				}
				row[i] = math.Sqrt(row[i])
			}
		}
	}
}

// eliminateFour takes four rows up to the column of the first. They share their
// reads of the rows above, which is where most of the time goes.
func (t *triangle) eliminateFour(first, columns int) {
	a, b, c, d := t.row(first), t.row(first+1), t.row(first+2), t.row(first+3)
	for j := range first {
		above := t.row(j)
		sa, sb, sc, sd := dotFour(above[:min(j, columns)], a, b, c, d)
		pivot := 1.0
		if j < columns {
			pivot = above[j]
		}
		a[j], b[j], c[j], d[j] = (a[j]-sa)/pivot, (b[j]-sb)/pivot, (c[j]-sc)/pivot, (d[j]-sd)/pivot
	}
}

// forward applies the elimination of the first columns to v.
func (t *triangle) forward(v []float64, columns int) {
	for i := range t.size {
		row := t.row(i)
		if v[i] -= dot(row[:min(i, columns)], v); i < columns {
			v[i] /= row[i]
		}
	}
}

// backward follows forward, once the rest of v holds the values of its unknowns.
func (t *triangle) backward(v []float64, columns int) {
	for i := t.size - 1; i >= 0; i-- {
		row := t.row(i)
		if i < columns {
			v[i] /= row[i]
		}
		addTimes(v, -v[i], row[:min(i, columns)])
	}
}

// The conversions below keep a compiler from fusing products and sums, which
// would round differently on some machines.

func dot(x, y []float64) float64 {
	var even, odd float64
	y = y[:len(x)]
	for i := 1; i < len(x); i += 2 {
		even, odd = even+float64(x[i-1]*y[i-1]), odd+float64(x[i]*y[i])
	}
	if last := len(x) - 1; last%2 == 0 {
		even += float64(x[last] * y[last])
	}
	return even + odd
}

func dotFour(x, a, b, c, d []float64) (sa, sb, sc, sd float64) {
	a, b, c, d = a[:len(x)], b[:len(x)], c[:len(x)], d[:len(x)]
	for i, v := range x {
		sa, sb, sc, sd = sa+float64(v*a[i]), sb+float64(v*b[i]), sc+float64(v*c[i]), sd+float64(v*d[i])
	}
	return sa, sb, sc, sd
}

func addTimes(sum []float64, factor float64, x []float64) {
	sum = sum[:len(x)]
	for ; len(x) >= 4 && len(sum) >= 4; x, sum = x[4:], sum[4:] {
		sum[0] += float64(factor * x[0])
		sum[1] += float64(factor * x[1])
		sum[2] += float64(factor * x[2])
		sum[3] += float64(factor * x[3])
	}
	for i, v := range x {
		sum[i] += float64(factor * v)
	}
}
