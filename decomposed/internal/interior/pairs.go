package interior

// pair is a quantity that may not be negative, with its multiplier. The method
// keeps both above 0, and takes their product toward it.
type pair struct {
	value, price float64
	// These are the direction of the next step.
	dValue, dPrice float64
	// pull is what dPrice would be if dValue were 0.
	pull float64
}

// stiffness is how far the price falls as the value rises.
func (p *pair) stiffness() float64 { return p.price / p.value }

func (p *pair) direct(dValue float64) {
	p.dValue, p.dPrice = dValue, p.pull-float64(p.stiffness()*dValue)
}

// stride is how far values and prices go along their direction.
type stride struct{ value, price float64 }

func (p *pair) after(s stride) (value, price float64) {
	return p.value + float64(s.value*p.dValue), p.price + float64(s.price*p.dPrice)
}

type pairs []pair

// aim has the next direction lead to the given product, making up for what the last
// direction would miss it by, as far as that is trusted.
func (ps pairs) aim(product, trust float64) {
	for i := range ps {
		p := &ps[i]
		p.pull = (product-float64(trust*p.dValue*p.dPrice))/p.value - p.price
	}
}

// reach is the longest stride, up to the given one, that leaves nothing negative.
func (ps pairs) reach(s stride) stride {
	for i := range ps {
		p := &ps[i]
		value, price := p.after(s)
		if value < 0 {
			s.value = -p.value / p.dValue
		}
		if price < 0 {
			s.price = -p.price / p.dPrice
		}
	}
	return s
}

// products is their sum after a stride.
func (ps pairs) products(s stride) (sum float64) {
	for i := range ps {
		value, price := ps[i].after(s)
		sum += float64(value * price)
	}
	return sum
}

// move lets nothing fall below floor times itself.
func (ps pairs) move(s stride, floor float64) {
	for i := range ps {
		value, price := ps[i].after(s)
		ps[i] = pair{value: max(value, floor*ps[i].value), price: max(price, floor*ps[i].price)}
	}
}
