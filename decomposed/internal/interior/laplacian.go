package interior

import (
	"math/bits"
	"slices"
)

// arc is a link, with its ends numbered in the order of elimination.
type arc struct{ from, to int32 }

// network is the open links, laid out for solving with their Laplacian under any
// weights. The source comes last, and its potential is 0.
type network struct {
	arcs []arc
	// place is each peer's number.
	place []int32
	// later lists the neighbours that each node has when it is eliminated.
	later [][]int32
	fill  int
}

// newNetwork always eliminates a node with the fewest neighbours.
func newNetwork(peers int, links []link, source int) network {
	sets, words := make([][]uint64, peers), (peers+63)/64
	for v := range sets {
		sets[v] = make([]uint64, words)
	}
	for _, l := range links {
		sets[l.from][l.to/64] |= 1 << (l.to % 64)
		sets[l.to][l.from/64] |= 1 << (l.from % 64)
	}
	n := network{place: slices.Repeat([]int32{-1}, peers)}
	for next := range int32(peers - 1) {
		v, fewest := 0, peers+1
		for u, set := range sets {
			count := 0
			for _, word := range set {
				count += bits.OnesCount64(word)
			}
			if n.place[u] < 0 && u != source && count < fewest {
				v, fewest = u, count
			}
		}
		var later []int32
		for u := range peers {
			if sets[v][u/64]>>(u%64)&1 != 0 {
				for w, word := range sets[v] {
					sets[u][w] |= word
				}
				sets[u][u/64] &^= 1 << (u % 64)
				sets[u][v/64] &^= 1 << (v % 64)
				later = append(later, int32(u))
			}
		}
		n.place[v], n.later, n.fill = next, append(n.later, later), n.fill+len(later)
	}
	n.place[source] = int32(peers - 1)
	for _, later := range n.later {
		for i, u := range later {
			later[i] = n.place[u]
		}
		slices.Sort(later)
	}
	for _, l := range links {
		n.arcs = append(n.arcs, arc{n.place[l.from], n.place[l.to]})
	}
	return n
}

// laplacian is the factor of a network's weighted Laplacian: for each node, the
// inverse of its weight to the later ones, and each one's share in that.
//
// Its pivots are sums and not differences (Grassmann, Taksar and Heyman, 1985), so
// they stay exact when the weights span more digits than a number has.
type laplacian struct {
	*network
	resistance, shares []float64
}

func newLaplacian(n *network) laplacian {
	return laplacian{n, make([]float64, len(n.later)), make([]float64, n.fill)}
}

// factor uses the square, which has an entry for each pair of nodes, as scratch space.
func (l *laplacian) factor(weights, square []float64) {
	n, shares := len(l.place), l.shares
	clear(square)
	for a, arc := range l.arcs {
		square[int(min(arc.from, arc.to))*n+int(max(arc.from, arc.to))] += weights[a]
	}
	for v, later := range l.later {
		row, total := square[v*n:][:n], 0.0
		for _, u := range later {
			total += row[u]
		}
		if total == 0 { // the last node of a part that the source has no link with
			continue
		}
		l.resistance[v] = 1 / total
		for i, u := range later {
			shares[i] = row[u] / total
		}
		for i, u := range later {
			next, weight, rest := square[int(u)*n:][:n], row[u], shares[i+1:len(later)]
			for j, w := range later[i+1:] {
				next[w] += float64(weight * rest[j])
			}
		}
		shares = shares[len(later):]
	}
}

// solve turns the net inflow of each node into the potentials that cause it.
func (l *laplacian) solve(x []float64) {
	at := 0
	for v, later := range l.later {
		shares, inflow := l.shares[at:][:len(later)], x[v]
		for i, u := range later {
			x[u] += float64(inflow * shares[i])
		}
		at += len(later)
	}
	x[len(l.later)] = 0
	for v, later := range slices.Backward(l.later) {
		at -= len(later)
		shares, sum := l.shares[at:][:len(later)], float64(x[v]*l.resistance[v])
		for i, u := range later {
			sum += float64(x[u] * shares[i])
		}
		x[v] = sum
	}
}

// invert writes the inverse to the square.
func (l *laplacian) invert(square []float64) {
	n, at := len(l.place), l.fill
	clear(square)
	for v, later := range slices.Backward(l.later) {
		at -= len(later)
		row := square[v*n:][:n]
		for i, u := range later {
			addTimes(row[v+1:], l.shares[at+i], square[int(u)*n:][v+1:n])
		}
		row[v] = l.resistance[v]
		for i, u := range later {
			row[v] += float64(l.shares[at+i] * row[u])
		}
		for u := v + 1; u < n; u++ {
			square[u*n+v] = row[u]
		}
	}
}
