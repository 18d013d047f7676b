// Package primaldual improves the point of a path master by the primal-dual
// hybrid gradient method, with reflection and Halpern's anchoring, restarted at
// every round of pricing.
//
// The constraint f ≤ x of Eq. 10 is relaxed, as in the paper's Table 1, and every
// update is local. A receiver projects its flow on its simplex of paths and moves
// its prices; a peer projects its rates on its upload, so that uploads need no
// multiplier and are never exceeded. Downloads, and links that sessions share,
// get a multiplier once they have been seen overloaded.
//
// A [Method] takes the steps. A [Search] runs one, and keeps the best allocation
// and prices that it passes. Where the steps stall, it turns to package interior.
package primaldual
