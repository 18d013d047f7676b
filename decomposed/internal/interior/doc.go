// Package interior solves Eq. 9 in full by a primal-dual interior-point method. A
// step is dear, but some tens do, however near the demands are to the most that
// can be served. There, first-order methods need hundreds of thousands.
//
// Newton's equations are reduced to the rates, and solved by conjugate gradients.
// The preconditioner is exact on the links whose rates move most freely, and
// diagonal on the others.
//
// The point is feasible only in the limit. Its rates need a repair, and its prices
// prove a bound only through shortest paths.
package interior
