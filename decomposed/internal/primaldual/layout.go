package primaldual

import "slices"

// scratch is the space in which one goroutine lays out blocks.
type scratch struct {
	// table finds a receiver's claim on a link, and portAt a block's port on an edge.
	table, portAt []int32
	rates         []float64
	moves         []move
	rowOf         []int32
	overlap       overlap
}

func zeros[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// compile turns the claims into rows. It leaves in each port, in place of a rate,
// the sum of the steps of its rows.
func (b *block) compile(m *Method, sc *scratch) {
	b.quads, b.claims.parked, b.penalty, b.strain = b.quads[:0], b.claims.parked[:0], 0, 0
	rows, firstClaim, firstPath := int32(spare), int32(spare), int32(0)
	for i, endClaim := range b.claims.receiverEnds {
		rc := &b.receivers[i]
		b.keepRows(m, sc, i, rows, firstClaim, endClaim)
		b.appendQuads(sc, rc, firstPath, rows)
		rows, firstClaim, firstPath = rows+rc.rows, endClaim, firstPath+rc.paths
	}
	b.price, b.portOf = b.price[:rows], b.portOf[:rows]
	b.openPorts(sc, len(m.rates.edges))
	b.anchor, b.flow = append(b.anchor[:0], b.price...), zeros(b.flow, len(b.price))
	b.length, b.ahead = zeros(b.length, len(b.paths)), zeros(b.ahead, len(b.paths))
	for k, p := range b.paths {
		b.length[k] = p.cost
	}
}

// keepRows moves to firstRow those of receiver i's claims that are on edges, and have
// a price or a flow near the rate. Until the ports are opened, portOf holds each row's edge.
func (b *block) keepRows(m *Method, sc *scratch, i int, firstRow, firstClaim, endClaim int32) {
	rc, lots := &b.receivers[i], m.rates.of[m.Receivers[b.first+i].Session]
	sc.rowOf, sc.rates = sc.rowOf[:0], sc.rates[:0]
	for _, link := range b.portOf[firstClaim:endClaim] { // in a loop of their own, the cache's misses overlap
		l := &lots[linkOf(link)]
		sc.rowOf, sc.rates = append(sc.rowOf, l.edge), append(sc.rates, l.rate)
	}
	for j, e := range sc.rowOf {
		at := firstClaim + int32(j)
		price, over := b.price[at], b.flow[at]-sc.rates[j]
		switch sc.rowOf[j] = -1; {
		case e == parked:
			b.claims.parked = append(b.claims.parked, parkedClaim{int32(b.first + i), linkOf(b.portOf[at]), price})
		case e >= 0 && (price > 0 || over >= -m.margin*rc.demand):
			row := firstRow + rc.rows
			sc.rowOf[j], b.price[row], b.portOf[row], rc.rows = row, price, e, rc.rows+1
			b.strain += float64(over * price)
			b.penalty += float64(positive(over) * (float64(1.5*price) + float64(0.03*m.Typical)))
		}
	}
}

// appendQuads joins a receiver's paths to their rows, and sets their steps.
func (b *block) appendQuads(sc *scratch, rc *receiver, firstPath, firstRow int32) {
	start := int32(0)
	if firstPath > 0 {
		start = b.claims.pathEnds[firstPath-1]
	}
	sc.overlap.begin(int(rc.paths), int(rc.rows))
	for k, end := range b.claims.pathEnds[firstPath:][:rc.paths] {
		count := 0
		for _, entry := range b.claims.entries[start:end] {
			row := sc.rowOf[entry]
			if row < 0 {
				continue
			}
			if count%4 == 0 {
				pad := int32(4*len(b.quads)) % spare
				b.quads = append(b.quads, quad{firstPath + int32(k), [4]int32{pad, pad + 1, pad + 2, pad + 3}})
			}
			b.quads[len(b.quads)-1].rows[count%4] = row
			sc.overlap.add(k, row-firstRow)
			count++
		}
		start = end
	}
	for k, step := range sc.overlap.steps() {
		b.paths[int(firstPath)+k].step = (1 - rateShare) * step / rc.priceStep
	}
}

func (b *block) openPorts(sc *scratch, edges int) {
	sc.portAt, b.edges = zeros(sc.portAt, edges), b.edges[:0]
	for _, e := range b.portOf[spare:] {
		sc.portAt[e] = 1
	}
	for e, used := range sc.portAt {
		if used != 0 {
			sc.portAt[e], b.edges = int32(len(b.edges)), append(b.edges, int32(e))
		}
	}
	b.ports = zeros(b.ports, len(b.edges))
	row := spare
	for _, rc := range b.receivers {
		for range rc.rows {
			b.portOf[row] = sc.portAt[b.portOf[row]]
			port := &b.ports[b.portOf[row]]
			port.rate, port.offer = port.rate+rc.priceStep, port.offer+b.price[row]
			row++
		}
	}
}
