package verify

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"surety/backend/fsm"
	"surety/backend/markov"
)

// checkReading finds a pack of edition 1 whose sources that release misread.
// Such a pack is a true record, but its verdict is about another machine or model.
func (v *verifier) checkReading(ctx context.Context, c *check) error {
	if v.table.Edition > 1 {
		return nil
	}
	file, isSame := v.project.Machine, true
	switch {
	case v.machine != nil && v.machine.Mealy != nil:
		today, _, err := fsm.Parse(file, v.project.Files[file])
		earlier, _, _ := fsm.ParseInEdition1(file, v.project.Files[file])
		isSame = err == nil && reflect.DeepEqual(today, earlier)
	case v.loop != nil:
		file = v.world.Project.World
		if text := v.world.Project.Files[file]; strings.Contains(text, "log") || strings.Contains(text, "pow") || strings.Contains(text, "^") {
			isSame = v.worldIsTheSame(ctx)
		}
	}
	if !isSame {
		v.misread = fmt.Sprintf("The release that made it MISREAD %s, so its verdict is about something that the file does not say. Run the project again.", file)
		c.note(Unchecked, "This Surety reads %s differently from the release that made the pack. The other checks follow the earlier reading.", file)
	}
	return nil
}

// worldIsTheSame builds the world model again, with log and pow as they are today.
func (v *verifier) worldIsTheSame(ctx context.Context) bool {
	source, err := v.loop.World.Source.Corrected()
	if err != nil {
		return false
	}
	today, err := markov.Build(ctx, source, markov.Options{KeepChoices: true})
	if err != nil {
		return false
	}
	var texts [2]bytes.Buffer
	for i, model := range []*markov.Model{v.loop.World, today} {
		text := &texts[i]
		err = errors.Join(err, model.WriteStates(text), model.WriteTransitions(text), model.WriteLabels(text))
		for structure := range model.Source.Rewards {
			err = errors.Join(err, model.WriteStateRewards(text, structure), model.WriteTransitionRewards(text, structure))
		}
	}
	return err == nil && alike(texts[0].Bytes(), texts[1].Bytes())
}
