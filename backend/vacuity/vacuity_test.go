package vacuity

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"surety/backend/policy"
	"surety/backend/project"
)

// In the saw's world a worker rests or walks, as they please. A running saw may injure one who is close.
const saw = `mdp
const int run = 0; const int stop = 1;
const int reach;
global turn : [0..1] init 0;
module worker
  gap : [0..30] init 30;
  hurt : bool;
  [rest] turn=1 -> (turn'=0);
  [walk] turn=1 & (gap>0 | blade=stop) -> 0.5 : (gap'=max(gap-10,0)) & (turn'=0) + 0.5 : (gap'=min(gap+10,30)) & (turn'=0);
  [slip] turn=1 & gap=10 & !hurt -> (blade=run ? 0.5 : 0.001) : (hurt'=true) & (turn'=0) + (blade=run ? 0.5 : 0.999) : (turn'=0);
endmodule
module guard
  blade : [run..stop] init run;
  NEAR : [0..1];
  [halt]  turn=0 & NEAR=0 & gap<reach  -> (blade'=stop) & (NEAR'=1) & (turn'=1);
  [watch] turn=0 & NEAR=0 & gap>=reach -> (turn'=1);
  [start] turn=0 & NEAR=1 & gap>=30    -> (blade'=run) & (NEAR'=0) & (turn'=1);
  [wait]  turn=0 & NEAR=1 & gap<30     -> (turn'=1);
endmodule
label "injury" = hurt;
rewards "cuts" [rest] blade=run : 1; [walk] blade=run : 1; endrewards
`

const sound = `P<=0 [ F turn=1 & gap<15 & blade=run ]`

// sawWith replaces texts of the model and of the project file, given in pairs.
func sawWith(t *testing.T, constraint string, edits ...string) *project.Project {
	t.Helper()
	files := project.Files{"saw.prism": saw, "saw.props": `"average": P=? [ F<=20 "injury" ];`, project.FileName: fmt.Sprintf(`world = "saw.prism"
properties = "saw.props"
[interface]
monitored = ["gap", "blade"]
controlled = ["blade"]
factors = ["NEAR"]
controller_modules = ["guard"]
[constants]
reach = 15
[[constraint]]
id = "SR-1"
text = "The saw is safe."
property = '%s'
`, constraint)}
	for name, text := range files {
		files[name] = strings.NewReplacer(edits...).Replace(text)
	}
	p, err := project.FromFiles(files)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func closed(t *testing.T, p *project.Project) Subject {
	t.Helper()
	problem, err := policy.Prepare(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	front, err := problem.Search(t.Context())
	if err != nil || len(front.Policies) == 0 {
		t.Fatalf("%v: no policy: %v", p.Constraints, err)
	}
	loop, err := problem.Evaluate(t.Context(), front.Policies[0])
	if err != nil {
		t.Fatal(err)
	}
	return Subject{Project: p, Loop: loop}
}

// expect wants exactly the concerns with the ids, separated by spaces, and each text in one of them.
func expect(t *testing.T, subject Subject, ids string, texts ...string) {
	t.Helper()
	found, err := Find(t.Context(), subject)
	if err != nil {
		t.Fatal(err)
	}
	var have []string
	for _, concern := range found {
		have = append(have, concern.ID)
	}
	if !slices.Equal(have, strings.Fields(ids)) || slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(fmt.Sprint(found), text) }) {
		t.Errorf("%s: want %q with %q, got %v", subject.Project.Constraints[0].Property, ids, texts, found)
	}
}

func TestSoundConstraintsRaiseNothing(t *testing.T) {
	for _, constraint := range []string{
		sound, `P<0.1 [ F<=20 "injury" ]`, `Pmax=? [ F<=20 "injury" ] < 0.1`, `!(Pmax>=0.1 [ F<=20 "injury" ])`, `1 - Pmax=? [ F<=20 "injury" ] > 0.9`,
		`P>=1 [ G (turn=1 & gap<15 => blade=stop) ]`, `A [ G (turn=1 & gap<15 => NEAR=1) ]`, `!E [ F turn=1 & gap<15 & blade=run ]`,
		`filter(forall, blade=stop, turn=1 & gap<15)`, `filter(max, Pmax=? [ X "injury" ], !hurt) < 0.01`, `P<=0 [ F "deadlock" ]`,
		`R{"cuts"}>=1 [ C<=10 ]`, `P<=0 [ F P>0 [ G turn=0 & !"deadlock" ] ]`, `P>=1 [ G (turn=0 & gap=10 => X blade=stop) ]`,
	} {
		expect(t, closed(t, sawWith(t, constraint)), "")
	}
}

func TestConstraintsThatSayLessThanTheySeem(t *testing.T) {
	for constraint, want := range map[string][]string{
		`!"injury"`:                                    {InitialStateOnly, `You probably meant P<=0 [ F "injury" ], which the chosen policy breaks: its worst case is 1.`},
		`gap<15 => blade=stop`:                         {InitialStateOnly, `P<=0 [ F gap<15 & blade!=stop ]`},
		`!hurt & ` + sound:                             {InitialStateOnly, "the part !hurt is"},
		`filter(forall, !hurt, "init")`:                {InitialStateOnly, "P<=0 [ F hurt ]"},
		`gap=10 => P>=1 [ F blade=stop ]`:              {InitialStateOnly, "filter(forall, gap=10 => P>=1 [ F blade=stop ]), which holds too"},
		`P>=1 [ gap=10 => (F blade=stop) ]`:            {InitialStateOnly, "P>=1 [ G "},
		`P=? [ F<=20 "injury" ] < 0.002`:               {OnAverage, `and the worst case is 0.00`, `meant P<0.002 [ F<=20 "injury" ], which the chosen policy breaks`},
		`"average" < 0.002`:                            {OnAverage, `meant P<0.002 [ F<=20 "injury" ]`},
		`1000*P=? [ F<=20 "injury" ] < 50`:             {OnAverage, `1000*Pmax=? [ F<=20 "injury" ]<50, which holds too`},
		`R{"cuts"}=? [ C<=10 ] > 3`:                    {OnAverage, `R{"cuts"}>3 [ C<=10 ]`},
		`P<=0 [ F !hurt & P=? [ X "injury" ]>0.0009 ]`: {OnAverage, `P<=0 [ F !hurt & Pmax=? [ X "injury" ]>0.0009 ], which the chosen policy breaks`},
		`!(P>=0.01 [ F "injury" ])`:                    {BestCase, "That gives 0, and the worst case is 1.", `meant P<0.01 [ F "injury" ], which the chosen policy breaks`},
		`Pmin=? [ F "injury" ] < 0.01`:                 {BestCase, `meant P<0.01 [ F "injury" ]`},
		`Pmin<0.01 [ F "injury" ]`:                     {BestCase, `meant P<0.01 [ F "injury" ]`},
		`Pmin=? [ F "injury" ] = 0`:                    {BestCase, `meant Pmax=? [ F "injury" ]=0`},
		`E [ G !hurt ]`:                                {BestCase, "meant A [ G !hurt ], which the chosen policy breaks"},
		`filter(exists, !hurt)`:                        {SomeStatesOnly, "meant filter(forall, !hurt)"},
		`filter(avg, Pmax=? [ X hurt ]) < 0.9`:         {SomeStatesOnly, "filter(max, "},
		`P<=1 [ F "injury" ]`:                          {TrivialThreshold, "Its worst case is 1."},
		`Pmax=? [ F "injury" ] < 5`:                    {TrivialThreshold, "between 0 and 1"},
		`R{"cuts"}>=0 [ C<=10 ]`:                       {TrivialThreshold, "never negative"},
		`P<=0 [ F<=3 "injury" ]`:                       {ShortHorizon, `Without the bound the worst case is 1, and P<=0 [ F "injury" ] is broken`},
		`P>=1 [ X !hurt ]`:                             {ShortHorizon, "P>=1 [ G !hurt ] is broken"},
		`R{"cuts"}>=100 [ F gap=5 ]`:                   {InfiniteReward, "P>=1 [ F gap=5 ]"},
		`P<=0 [ F gap=5 & blade=run ]`:                 {HoldsAnyway, "the world never reaches gap=5 & blade=run"},
		`P>=1 [ F blade=run ]`:                         {HoldsAnyway},
		sound + ` & P<=0 [ F gap=5 ]`:                  {HoldsAnyway, "In SR-1, the part P<=0 [ F gap=5 ] would hold"},
		`P<=0 [ G hurt ]`:                              {HoldsAnyway},
		`P<0.9 [ F<=4 gap=10 ]`:                        {HoldsAnyway},
		`reach>10`:                                     {HoldsAnyway},
		`P>=1 [ G (NEAR=1 & blade=run => hurt) ]`:      {IdleCondition, "the premise NEAR=1 & blade=run never holds"},
		`P<=0 [ F gap>50 & blade=run ]`:                {HoldsAnyway + " " + OutOfRange, "gap>50 (surety.toml:13) is never true, since gap ranges from 0 to 30"},
	} {
		expect(t, closed(t, sawWith(t, constraint)), want[0], want[1:]...)
	}
}

func TestAnAverageIsNoConcernWhereTheWorldHasNoChoice(t *testing.T) {
	expect(t, closed(t, sawWith(t, `P=? [ F turn=1 & gap<15 & blade=run ] < 0.01`, "[rest] turn=1", "[rest] false", "[slip] turn=1", "[slip] false")), "")
}

func TestASupervisorThatOnlyLetsThePlantMoveMatters(t *testing.T) {
	expect(t, closed(t, sawWith(t, `P<=0 [ F gap=0 ]`, "  [watch]", "  [walk] gap>10 -> true;\n  [watch]", "(gap>0 | blade=stop)", "true", "gap>=30   ", "gap>=10", "gap<30    ", "gap<10")),
		NeverEnabled, "[wait]")
}

func TestPartsOfTheModelThatNeverMatter(t *testing.T) {
	for _, c := range []struct {
		edits []string
		ids   string
		text  string
	}{
		{[]string{"gap>=30 ", "gap>=300", "gap<30 ", "true"}, OutOfRange + " " + NeverEnabled, "[start] (saw.prism:17) is never enabled: the guard cannot hold"},
		{[]string{"gap>=30 ", "gap=25", "gap<30 ", "gap!=25"}, NeverEnabled, "[start] (saw.prism:17) is never enabled in a state that the world reaches"},
		{[]string{"gap=10 & !hurt", "gap=11"}, NeverEnabled, "The environment's command [slip]"},
		{[]string{"gap<30 ", "gap<30 & gap<100 & gap>=0"}, OutOfRange, "gap<100 (saw.prism:18) is always true"},
		{[]string{"  NEAR :", "  FIRE : bool;\n  NEAR :", `"NEAR"`, `"NEAR", "FIRE"`}, NeverOccurs, "FIRE never occurs"},
		{[]string{"  NEAR :", "  SEEN : bool;\n  NEAR :", `"NEAR"`, `"NEAR", "SEEN"`, "gap>=reach -> ", "gap>=reach -> (SEEN'=(gap=20) | SEEN) & "}, NeverAnswered, "SEEN is never answered"},
		{[]string{"init run", "init stop", "(blade'=run) & ", ""}, IdleCondition + " " + NeverAnswered, "because blade=run never holds"},
	} {
		expect(t, closed(t, sawWith(t, sound, c.edits...)), c.ids, c.text)
	}
}

func TestWhatBelongsToAnotherDesignIsNoConcern(t *testing.T) {
	design := []string{"[constants]\nreach = 15", "[design]\nreach = [15, 25]"}
	for _, command := range []string{
		"[early] turn=0 & reach=25 & NEAR=0 & gap<reach -> (blade'=stop) & (NEAR'=1) & (turn'=1);",
		"[early] turn=0 & NEAR=0 & gap>45-reach & gap<reach+9 -> (turn'=1);",
		"[early] turn=0 & NEAR=0 & gap=20 & gap<reach -> (blade'=stop) & (NEAR'=1) & (turn'=1);",
	} {
		expect(t, closed(t, sawWith(t, sound, append(design, "  [watch]", "  "+command+"\n  [watch]")...)), "")
	}
	expect(t, closed(t, sawWith(t, sound, append(design, "  [watch]", "  [early] turn=0 & gap=reach -> (turn'=1);\n  [watch]")...)), NeverEnabled, "whatever the policy and the design")
}

func TestARunThatStopsEarlyStillHasConcerns(t *testing.T) {
	p := sawWith(t, `!"injury"`, "gap>=30 ", "gap>=300", "gap=10 & !hurt", "gap=11")
	expect(t, Subject{Project: p}, InitialStateOnly+" "+OutOfRange+" "+NeverEnabled, `You probably meant P<=0 [ F "injury" ].`, "[start]")
	expect(t, Subject{Project: p, Explore: true}, InitialStateOnly+" "+OutOfRange+" "+NeverEnabled+" "+NeverEnabled, "[slip]")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Find(ctx, Subject{Project: p, Explore: true}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled search gave %v", err)
	}
}
