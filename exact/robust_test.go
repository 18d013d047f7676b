package exact_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/mindelay/mindelay/exact"
	"github.com/mindelay/mindelay/formulations"
	"github.com/mindelay/mindelay/instances"
	"github.com/mindelay/mindelay/instances/instancetest"
	"github.com/mindelay/mindelay/internal/testenv"
)

// fan has three relays between a source and a receiver, on paths of 2, 4 and 8 ms.
func fan(download float64) *instances.Instance {
	in := &instances.Instance{
		Peers:    []instances.Peer{{ID: "S"}, {ID: "t", Download: &download}},
		Sessions: []instances.Session{{ID: "s0", Source: "S", Receivers: []string{"t"}, Rate: 100}},
	}
	for i, relay := range []string{"a", "b", "c"} {
		delay := float64(int(1) << i)
		in.Peers = append(in.Peers, instances.Peer{ID: relay})
		in.Links = append(in.Links, instances.Link{From: "S", To: relay, Delay: delay}, instances.Link{From: relay, To: "t", Delay: delay})
	}
	return in
}

// Any two of the three rates must sum to 100. With a download of 200 the best is
// 100, 100, 0; with 150 only 50, 50, 50 fits; with 180 it is 80, 80, 20 or the like.
func TestRobustMatchesACaseWorkedOnPaper(t *testing.T) {
	for download, want := range map[float64]float64{200: 2, 180: 0.8*2 + 0.2*4, 150: 0.5*2 + 0.5*4} {
		_, v := solve(t, exact.Robust{}, highsProblem(t, fan(download)), formulations.Options{})
		if v.MeanDelay == nil || !(math.Abs(*v.MeanDelay-want) <= 1e-9) || *v.Overload > 1e-9 {
			t.Errorf("download %g: %s, want %g", download, describe(v), want)
		}
	}
	// With 120, three rates of 40 leave the most: 80.
	s, v := solve(t, exact.Robust{}, highsProblem(t, fan(120)), formulations.Options{})
	if want := 0.4*2 + 0.4*4 + 0.2*8; !(math.Abs(*v.MeanDelay-want) <= 1e-6) || !strings.Contains(s.Note, `too little capacity to protect receiver "t"`) {
		t.Errorf("download 120: %s, with the note %q; want %g", describe(v), s.Note, want)
	}
}

// Only the stream's 100 must survive, not the demand of 150. Within a download of
// 160 no rate may exceed 60, so the demand takes 60, 60 and 30.
func TestRobustProtectsTheRateAndNotTheDemand(t *testing.T) {
	in := fan(160)
	in.Sessions[0].Alpha = 1.5
	s, v := solve(t, exact.Robust{}, highsProblem(t, in), formulations.Options{})
	if want := (60*2 + 60*4 + 30*8) / 150.0; !(math.Abs(*v.MeanDelay-want) <= 1e-9) || s.Note != "" {
		t.Errorf("%s, with the note %q; want %g", describe(v), s.Note, want)
	}
}

func TestRobustFeedsTheRelaysThatStandIn(t *testing.T) {
	p := highsProblem(t, fan(200))
	s, _ := solve(t, exact.Robust{}, p, formulations.Options{})
	for a := range p.Links {
		rates := slices.Clone(s.Rates[0])
		rates[a] = 0
		if v := formulations.Check(p, &formulations.Solution{Rates: formulations.Rates{rates}}); *v.Shortfall > 1e-9 {
			t.Errorf("without link %d: %s", a, v.Message)
		}
	}
}

func TestRobustRatesReachAReceiverWithoutAnyOneOfItsLinks(t *testing.T) {
	for _, name := range []string{"ba100-m8-join", "ba50-m4-both"} {
		p := highsProblem(t, instancetest.Reference(t, name))
		p.Sessions[0].Rate = 200 // so that the note can name all who are left out
		optimum := *pathsVerdict(t, p).MeanDelay
		s, v := solve(t, exact.Robust{}, p, formulations.Options{})
		if v.Status != formulations.Feasible || !(math.Abs(*v.LowerBound/optimum-1) <= 1e-6) || strings.Contains(s.Note, "more") {
			t.Fatalf("%s: %s, note %q; want feasible, with the optimum as its bound", name, describe(v), s.Note)
		}
		for a, rate := range s.Rates[0] {
			k := slices.Index(p.Sessions[0].Receivers, p.Links[a].To)
			id := `"` + p.Peers[p.Links[a].To].ID + `"`
			if rate == 0 || k < 0 || strings.Contains(s.Note, id) {
				continue
			}
			s.Rates[0][a] = 0
			if left := formulations.Check(p, &formulations.Solution{Rates: s.Rates}).Receptions[0][k].Rate; left < p.Sessions[0].Rate*(1-1e-6) {
				t.Errorf("%s: %s is left with %g kbit/s", name, id, left)
			}
			s.Rates[0][a] = rate
		}
	}
}

func TestRobustNamesReceiversWithOneUpstreamPeer(t *testing.T) {
	in := fan(1000)
	in.Sessions[0].Receivers = []string{"a", "t"}
	if s, _ := solve(t, exact.Robust{}, highsProblem(t, in), formulations.Options{}); s.Note != `too few upstream peers to protect receiver "a"` {
		t.Errorf("note %q", s.Note)
	}
}

func TestRobustPassesOnAProofOfInfeasibility(t *testing.T) {
	if _, v := solve(t, exact.Robust{}, highsProblem(t, instancetest.Reference(t, "ba60-m2-join")), formulations.Options{}); v.MaxDemandScale == nil {
		t.Error(describe(v))
	}
}

// With a download of 120 the most is protected by three rates of 40. Any others are quicker.
func TestAStoppedRobustSolveNeverBeatsAWholeOne(t *testing.T) {
	p := highsProblem(t, fan(120))
	for at := range 60 {
		solution, err := exact.Robust{}.Solve(testenv.EndAfter(t, at), p, formulations.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if v := formulations.Check(p, solution); v.MeanDelay != nil && *v.MeanDelay < (0.4*2+0.4*4+0.2*8)*(1-formulations.Tolerance) {
			t.Errorf("ended at poll %d: %s", at, describe(v))
		}
	}
}
