package interior

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestATriangleSolvesItsSystemInOneStageOrTwo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for size := 1; size < 20; size++ {
		var whole, rest triangle
		whole.reset(size)
		want, v := make([]float64, size), make([]float64, size)
		for i := range want {
			want[i] = random.NormFloat64()
			whole.row(i)[i] = float64(size)
			v[i] += float64(size) * want[i]
			for j := range i {
				entry := 2*random.Float64() - 1
				whole.row(i)[j], v[i], v[j] = entry, v[i]+entry*want[j], v[j]+entry*want[i]
			}
		}
		columns := random.IntN(size + 1)
		whole.eliminate(t.Context(), columns)
		rest.reset(size - columns)
		for i := range rest.size {
			copy(rest.row(i), whole.row(columns + i)[columns:])
		}
		rest.eliminate(t.Context(), rest.size)
		whole.forward(v, columns)
		rest.forward(v[columns:], rest.size)
		rest.backward(v[columns:], rest.size)
		whole.backward(v, columns)
		if !slices.EqualFunc(v, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("size %d, %d columns first: %v, want %v", size, columns, v, want)
		}
	}
}

// The resistance of a ring between two nodes is that of its two sides in parallel.
func TestALaplacianKeepsItsDigitsOverWideWeights(t *testing.T) {
	weights := []float64{1e-20, 1e20, 3, 1e-9, 1e15, 2e-20}
	peers := len(weights)
	var ring []link
	for a := range weights {
		ring = append(ring, link{from: a, to: (a + 1) % peers})
	}
	n := newNetwork(peers, ring, 0)
	l, inverse := newLaplacian(&n), make([]float64, peers*peers)
	l.factor(weights, inverse)
	l.invert(inverse)
	for peer := 1; peer < peers; peer++ {
		var sides [2]float64
		for a, weight := range weights {
			sides[min(a/peer, 1)] += 1 / weight
		}
		want, v, x := 1/(1/sides[0]+1/sides[1]), int(n.place[peer]), make([]float64, peers)
		x[v] = 1
		l.solve(x)
		if math.Abs(x[v]/want-1) > 1e-14 || math.Abs(inverse[v*peers+v]/want-1) > 1e-14 {
			t.Errorf("peer %d: solved %v and inverted %v, want %v", peer, x[v], inverse[v*peers+v], want)
		}
	}
}
