package exact_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mindelay/mindelay/decomposed"
	"github.com/mindelay/mindelay/exact"
	"github.com/mindelay/mindelay/formulations"
	"github.com/mindelay/mindelay/instances"
	"github.com/mindelay/mindelay/internal/testenv"
)

var hardOptima = map[string]float64{
	"twoway": 86.5194627, "scarce": 114.8887680, "swarm": 85.9697959, "complete": 88.6131560,
	"channels": 82.3878776, "ties": 1.6326531, "linkcaps": 127.6016361,
}

var pathSolvers = []formulations.Solver{exact.Paths{}, decomposed.Accelerated{}}

func hardProblem(t *testing.T, kind string) *formulations.Problem {
	t.Helper()
	in, err := instances.Load("testdata/hard/" + kind + ".json")
	if err != nil {
		t.Fatal(err)
	}
	return highsProblem(t, in)
}

func withDemands(p *formulations.Problem, factor float64) *formulations.Problem {
	q := *p
	q.Sessions = slices.Clone(p.Sessions)
	for m := range q.Sessions {
		q.Sessions[m].Rate *= factor
	}
	return &q
}

func TestPathSolversProveTheHardOptima(t *testing.T) {
	for kind, optimum := range hardOptima {
		for _, solver := range pathSolvers {
			_, v := solve(t, solver, hardProblem(t, kind), formulations.Options{Gap: formulations.Tolerance})
			if v.Status != formulations.Optimal || !(math.Abs(*v.MeanDelay/optimum-1) <= formulations.Tolerance) {
				t.Errorf("%T on %s: %s, want %.7f", solver, kind, describe(v), optimum)
			}
		}
	}
}

// The checker proves each status, and the highest rate from both sides.
func TestPathSolversTellTheTwoSidesOfTheEdgeApart(t *testing.T) {
	for kind := range hardOptima {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			p := withDemands(hardProblem(t, kind), 50)
			most := pathsVerdict(t, p).MaxDemandScale
			if most == nil {
				t.Fatal("no largest scale")
			}
			for _, solver := range pathSolvers {
				if _, v := solve(t, solver, withDemands(p, 0.999**most), formulations.Options{}); v.CertifiedGap == nil || *v.CertifiedGap > 1e-3 || solver == pathSolvers[0] && v.Status != formulations.Optimal {
					t.Errorf("%T at 0.999: %s", solver, describe(v))
				}
				if _, v := solve(t, solver, withDemands(p, 1.001**most), formulations.Options{}); v.MaxDemandScale == nil || math.Abs(*v.MaxDemandScale*1.001-1) > 3e-6 {
					t.Errorf("%T at 1.001: %s", solver, describe(v))
				}
			}
		})
	}
}

// The optimum is that of the full LP under HiGHS's simplex method.
func TestManySessionsAtTheEdgeHaveTheirOptimum(t *testing.T) {
	const factor, optimum = 5.842, 175.7863804
	_, v := solve(t, decomposed.Accelerated{}, withDemands(hardProblem(t, "channels"), factor), formulations.Options{Gap: formulations.Tolerance})
	if v.Status != formulations.Optimal || !(math.Abs(*v.MeanDelay/optimum-1) <= formulations.Tolerance) {
		t.Errorf("%s, want %.7f", describe(v), optimum)
	}
}

// Kumar, Liu and Ross (2007): on a complete overlay with no download limits, the
// highest rate is the lesser of the source's upload and of all uploads for each receiver.
func TestTheLargestScaleOfACompleteOverlayHasItsClosedForm(t *testing.T) {
	for seed := range *seeds {
		random := rand.New(rand.NewPCG(seed, 2))
		in := &instances.Instance{Name: "complete", Sessions: []instances.Session{{ID: "s", Source: "0", Rate: 1000, Alpha: 1}}}
		receivers, total := 3+random.IntN(30), 0.0
		for i := range receivers + 1 {
			upload := 600 * random.Float64() * float64(min(i, random.IntN(4), 1))
			if i == 0 {
				upload = 100 + 700*float64(seed%2) // binds, or does not
			} else {
				in.Sessions[0].Receivers = append(in.Sessions[0].Receivers, fmt.Sprint(i))
			}
			in.Peers, total = append(in.Peers, instances.Peer{ID: fmt.Sprint(i), Upload: &upload}), total+upload
			for j := range receivers + 1 {
				if i != j {
					in.Links = append(in.Links, instances.Link{From: fmt.Sprint(i), To: fmt.Sprint(j), Delay: 1 + 99*random.Float64()})
				}
			}
		}
		want := min(*in.Peers[0].Upload, total/float64(receivers)) / 1000
		for _, solver := range pathSolvers {
			_, v := solve(t, solver, highsProblem(t, in), formulations.Options{})
			if v.MaxDemandScale == nil || math.Abs(*v.MaxDemandScale/want-1) > formulations.Tolerance {
				t.Errorf("%T, seed %d: %s, want a scale of %.7f", solver, seed, describe(v), want)
			}
		}
	}
}

// Polls made after the end bound the work done after it: at most the rest of a loop
// over the receivers. The last repair has a context of its own, tested in pathflow.
func TestSolversStopAtAnyPollWithATrueAnswer(t *testing.T) {
	feasible := hardProblem(t, "complete")
	for _, solver := range []formulations.Solver{exact.Paths{}, exact.Robust{}, decomposed.Accelerated{}, decomposed.Subgradient{}} {
		for _, p := range []*formulations.Problem{feasible, withDemands(feasible, 2)} {
			for at := 0; at < 20_000; at += 1 + 2*at {
				ctx := testenv.EndAfter(t, at)
				solution, err := solver.Solve(ctx, p, formulations.Options{})
				if err != nil || ctx.Polls()-at > 3*len(p.Peers) {
					t.Fatalf("%T, ended at poll %d: %d more polls, error %v", solver, at, ctx.Polls()-at, err)
				}
				v := formulations.Check(p, solution)
				if at == 0 && solution.Stopped == "" {
					t.Errorf("%T does not say that it was stopped: %s", solver, describe(v))
				}
				if p == feasible && slices.Contains(pathSolvers, solver) && (v.CertifiedGap == nil || *v.LowerBound > hardOptima["complete"]*(1+1e-8)) {
					t.Errorf("%T, ended at poll %d: %s", solver, at, describe(v))
				}
			}
		}
	}
}
