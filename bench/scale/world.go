//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"surety/backend/project"
)

// size sets a world's dimensions. It has up to 2 x places x phases x readings states.
type size struct {
	// places is the length of a track that the supervisor cannot see.
	places int
	// phases is the number of risk states.
	phases int
	// readings is the number of values of the sensor, and bounds the input classes.
	readings int
}

const speeds = 6

const projectText = `name = "Track"
world = "track.prism"

[interface]
monitored = ["sensor", "gate", "lamp", "bell", "horn"]
controlled = ["speed"]
factors = ["phase"]
controller_modules = ["supervisor"]

[design]
wear = [0, 1, 2]
care = [0, 1, 2, 3]

[[constraint]]
id = "SR-1"
property = 'P<=0 [ F "deadlock" ]'

[[constraint]]
id = "SR-2"
property = 'P<0.99 [ F<=20 "danger" ]'

[[objective]]
name = "risk"
minimise = 'R{"risk"}=? [ C<=50 ]'

[[objective]]
name = "output"
maximise = 'R{"output"}=? [ C<=50 ]'
`

const trackText = `mdp
const int wear;
const int care;
const int places = %d;
const int readings = %d;
const double slip = 0.1 + wear/10;

global turn : [0..1];

module track
  place : [0..places-1];
  sensor : [0..readings-1];
  gate : [0..15];
  lamp : [0..15];
  bell : [0..15];
  horn : [0..15];
  [] turn=0 -> slip : (sensor'=mod(sensor+1, readings)) & (turn'=1)
             + 1-slip : (sensor'=mod(sensor+readings-1, readings)) & (turn'=1);
  [] turn=0 -> slip : (turn'=1) + 1-slip : (place'=mod(place+1, places)) & (turn'=1);
endmodule

label "danger" = place=2 & sensor=1 & speed>=3;

rewards "risk"
  true : speed / (1+care);
endrewards

rewards "output"
  true : speed - speed*care/10;
endrewards

module supervisor
`

// files makes a project whose supervisor leaves each phase on two readings: for
// the next phase, and for one drawn at random. Equal sizes give equal texts.
func (s size) files() project.Files {
	random := rand.New(rand.NewPCG(1, 1))
	speed := make([]int, s.phases)
	for phase := 1; phase < s.phases; phase++ {
		speed[phase] = random.IntN(speeds)
	}
	var text strings.Builder
	fmt.Fprintf(&text, trackText, s.places, s.readings)
	fmt.Fprintf(&text, "  phase : [0..%d];\n  speed : [0..%d];\n", s.phases-1, speeds-1)
	for phase := range s.phases {
		onward, aside := 2*phase%s.readings, (2*phase+1)%s.readings
		rule := func(reading, next int) {
			fmt.Fprintf(&text, "  [] turn=1 & phase=%d & sensor=%d -> (phase'=%d) & (speed'=%d) & (turn'=0);\n", phase, reading, next, speed[next])
		}
		rule(onward, (phase+1)%s.phases)
		rule(aside, random.IntN(s.phases))
		fmt.Fprintf(&text, "  [] turn=1 & phase=%d & sensor!=%d & sensor!=%d -> (turn'=0);\n", phase, onward, aside)
	}
	text.WriteString("endmodule\n")
	return project.Files{project.FileName: projectText, "track.prism": text.String()}
}
