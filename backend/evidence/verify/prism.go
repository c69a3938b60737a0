package verify

import (
	"context"
	"fmt"
	"os"

	"surety/backend/crosscheck"
	"surety/backend/words"
)

// askPRISM has another model checker repeat the policy's values. It reads a
// closed loop that was exported anew, so no text of the pack reaches its command line.
func (v *verifier) askPRISM(ctx context.Context, c *check) error {
	if v.options.PRISM == "" {
		return nil
	}
	if v.loop == nil {
		c.note(Unchecked, "The pack has no policy, so there is nothing for PRISM to check.")
		return nil
	}
	export, err := crosscheck.New(ctx, v.loop, v.world.Project)
	if err != nil {
		return err
	}
	folder, err := os.MkdirTemp(v.scratch, "prism-")
	var opinion *crosscheck.Opinion
	if err == nil {
		opinion, err = export.Ask(ctx, v.options.PRISM, folder)
	}
	if err != nil {
		c.note(Inconclusive, "PRISM could not be run: %v.", err)
		return nil
	}
	if len(opinion.Answers) == 0 {
		c.note(Unchecked, "There is no constraint or objective that PRISM can check.")
	}
	constraints := 0
	for _, answer := range opinion.Answers {
		switch {
		case answer.Standing == crosscheck.Contradicted:
			c.wrong("%s", answer.Text)
		case answer.Standing != crosscheck.Confirmed:
			c.note(Inconclusive, "%s", answer.Text)
		case answer.Holds != nil:
			constraints++
		}
	}
	for _, omission := range export.LeftOut {
		state := Unchecked
		if omission.IsConstraint {
			state = Inconclusive
		}
		c.note(state, "PRISM was not asked about %s. %s", omission.Subject, omission.Reason)
	}
	c.Summary = fmt.Sprintf("PRISM %.20s gives the same results for %s and %s, on the closed loop as Surety builds it.",
		opinion.Version, words.Count(constraints, "constraint"), words.Count(len(opinion.Answers)-constraints, "value"))
	return nil
}
