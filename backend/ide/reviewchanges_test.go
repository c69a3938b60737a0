package ide

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/pipeline"
	"surety/backend/review"
	"surety/backend/store"
)

func TestACommentOnALaterRunHidesNoChange(t *testing.T) {
	s := newService(t)
	project := reviewedTemplate(t, s)
	reviewed := statusOf(t, s, project).Run
	replaceIn(t, s, project, "surety.toml", "less likely than", "rarer than")
	replaceIn(t, s, project, "world.prism", "[resume]", "[restart]")
	runUntil(t, s, project, pipeline.StageReference)
	before := reviewOf(t, s, project).Changes
	must(s.AddToReview(t.Context(), entryOn(project, review.Comment, review.KindEdge, "e1")))
	replaceIn(t, s, project, "world.prism", "mdp", "mdp // A remark.")

	runUntil(t, s, project, pipeline.StagePolicies)
	if r := reviewOf(t, s, project); len(r.Changes.Edges)+len(r.Changes.States)+len(r.RemovedEdges) > 0 {
		t.Errorf("a run without a reference lists %+v and %+v", r.Changes, r.RemovedEdges)
	}
	must(s.AddToReview(t.Context(), entryOn(project, review.Comment, review.KindStage, "model")))

	runUntil(t, s, project, pipeline.StageReference)
	after := reviewOf(t, s, project).Changes
	if len(after.Requirements) != 1 || after.Revision != reviewed.Revision || len(after.Edges) == 0 || len(after.Edges) != len(before.Edges) || len(after.States) != len(before.States) {
		t.Errorf("the changes were %+v, and now are %+v", before, after)
	}
}

// limits gives each action of a machine the limit in its guard.
type limits map[string]int

func (l limits) reference() string {
	var edges []string
	for _, action := range slices.Sorted(maps.Keys(l)) {
		edges = append(edges, fmt.Sprintf(`{"from": "s", "to": "s", "action": %q, "guard": "key=%c & x<%d", "output": {"y": 1}}`, action, action[1], l[action]))
	}
	return `{"format": "surety-reference/1", "inputs": [{"name": "key", "min": 0, "max": 4}, {"name": "x", "min": 0, "max": 9}],
		"outputs": [{"name": "y", "min": 0, "max": 1}], "states": [{"id": "s"}], "initial": "s", "transitions": [` + strings.Join(edges, ",") + "]}"
}

// reviewerMemory is what a reviewer has seen, kept without any digest.
type reviewerMemory struct {
	// base was last approved, or else first commented on or marked.
	base limits
	// marked holds every limit that an action was marked with; markedSince the actions marked since the approval.
	marked      map[string][]int
	markedSince map[string]bool
}

func (m reviewerMemory) toSee(now limits) (actions []string) {
	for _, action := range []string{"a0", "a1", "a2", "a3", "a4"} {
		limit, present := now[action]
		_, inBase := m.base[action]
		changed := present && !slices.Contains(m.marked[action], limit) && (m.marked[action] != nil || m.base != nil && m.base[action] != limit)
		if changed || !present && (inBase || m.markedSince[action]) {
			actions = append(actions, action)
		}
	}
	return actions
}

func TestChangesAlwaysEqualWhatDiffersFromTheLastReviewedVersion(t *testing.T) {
	for seed := range uint64(4) {
		s, random := newService(t), rand.New(rand.NewPCG(seed, 17))
		project, now := fromTemplate(t, s), limits{"a0": 1, "a1": 1, "a2": 1}
		seen := reviewerMemory{marked: map[string][]int{}, markedSince: map[string]bool{}}
		save := func() {
			files := map[string]string{"surety.toml": "name = 'Keys'\nmachine = 'keys.json'\n", "keys.json": now.reference()}
			must(s.Save(t.Context(), SaveRequest{project, store.Edit{Base: statusOf(t, s, project).Project.Head, Write: files}}))
			runUntil(t, s, project, pipeline.StageReference)
		}
		say := func(event review.Type, kind review.Kind, id string) {
			if must(s.AddToReview(t.Context(), entryOn(project, event, kind, id))); seen.base == nil || event == review.SignOff {
				seen.base = maps.Clone(now)
			}
		}
		save()
		for step := range 30 {
			edges := reviewOf(t, s, project).Edges
			edge, action := edges[random.IntN(len(edges))], fmt.Sprint("a", 1+random.IntN(4))
			switch random.IntN(8) {
			case 0, 1, 2:
				now[action] = 1 + random.IntN(3)
				save()
			case 3:
				delete(now, action)
				save()
			case 4:
				say(review.Comment, review.KindEdge, edge.ID)
			case 5, 6:
				say(review.Mark, review.KindEdge, edge.ID)
				seen.marked[edge.Edge.Action], seen.markedSince[edge.Edge.Action] = append(seen.marked[edge.Edge.Action], now[edge.Edge.Action]), true
			default:
				say(review.SignOff, review.KindStage, "reference")
				clear(seen.markedSince)
			}
			var listed []string
			if changes := reviewOf(t, s, project).Changes; changes != nil {
				for _, change := range changes.Edges {
					listed = append(listed, cmp.Or(change.After, change.Before).Edge.Action)
				}
			}
			if slices.Sort(listed); !slices.Equal(listed, seen.toSee(now)) {
				t.Fatalf("seed %d, step %d: %v are listed, want %v; now %v, seen %+v", seed, step, listed, seen.toSee(now), now, seen)
			}
		}
	}
}
