package project

import (
	"fmt"
	"testing"

	"surety/backend/textfile"
)

func TestTheFirstVersionsProjectFileOpens(t *testing.T) {
	text, err := textfile.Read("testdata/version-1.toml")
	if err != nil {
		t.Fatal(err)
	}
	p, err := FromFiles(Files{FileName: text, "world.prism": "", "world.props": ""})
	if err != nil {
		t.Fatal(err)
	}
	face, constraint, own := p.Interface, p.Constraints[0], p.Implementations[0]
	got := []any{
		p.Name, p.Description, p.World, p.Properties,
		face.Monitored, face.Controlled, face.Factors, face.ControllerActions, face.ControllerModules, face.Otherwise,
		p.Names, p.Constants, constraint.ID, constraint.Text, constraint.Property, constraint.Factors,
		p.Search.Budget, p.Search.Seed, p.Search.MaxStates, p.Test.Method, p.Test.Extra, p.Test.Targets, own.Name, own.Command,
	}
	for _, parameter := range p.Design {
		got = append(got, parameter.Name, parameter.Values)
	}
	for _, objective := range p.Objectives {
		got = append(got, objective.Name, objective.Maximise, objective.Property)
	}
	const want = `[Frozen press Every key. world.prism world.props ` +
		`[hand press] [press] [crush] [stop*] [supervisor] map[press:stopped] ` +
		`map[press:map[0:running 2:stopped]] map[guarded:true harm:0.2] SR-1 Injuries are rare. P<0.1 [ F "injury" ] [crush] ` +
		`500 7 1000 spyh 1 [cpp icarus] firmware ./supervisor ` +
		`reaction [0 1] retries [1 2 3] volume [0.1 0.3 0.5] ` +
		`risk false P=? [ F "injury" ] output true R=? [ C<=100 ]]`
	if fmt.Sprint(got) != want {
		t.Errorf("got  %v\nwant %s", got, want)
	}
}
