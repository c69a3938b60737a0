package audit

import (
	"context"
	"slices"

	"surety/backend/artefact"
)

// maxClasses is far above what a suite can cover in every state.
const maxClasses = 1 << 18

const (
	errClassCount = limitError("the guards split the inputs into more than 262,144 classes")
	errSemantics  = limitError("the audit's decision diagrams and its evaluator disagree on a guard")
)

// classes is a partition of a reference's inputs that no guard cuts across.
type classes struct {
	reference *symbolic
	space     *translator
	guards    []set
	members   []set
	// samples holds one input of each class.
	samples [][]int64
	// bySignature lists the classes on which the same guards hold.
	bySignature map[string][]int
}

// findClasses checks the given classes, or derives the coarsest ones if none
// are given. The result is of no use if it adds to the faults.
func findClasses(ctx context.Context, r *symbolic, given []artefact.InputClass, faults *findings) (*classes, error) {
	given = slices.DeleteFunc(slices.Clone(given), func(class artefact.InputClass) bool { return class.Outside })
	stated := make([]*expr, len(given))
	for i, class := range given {
		var err error
		if stated[i], err = r.parse(class.Guard); err != nil {
			return nil, badInput("the guard of class %s cannot be read: %v", class.ID, err)
		}
	}
	c := &classes{reference: r, space: newSpace(ctx, r.variables, slices.Concat(r.guards, stated)).translator(nil), bySignature: map[string][]int{}}
	for _, guard := range r.guards {
		c.guards = append(c.guards, c.space.admitted(guard))
	}
	var found findings
	if len(given) == 0 {
		c.derive()
	} else {
		c.adopt(given, stated, &found)
	}
	if c.space.Err() != nil {
		return nil, c.space.Err()
	}
	if found.count > 0 {
		*faults = found
		return c, nil
	}
	for class, sample := range c.samples {
		signature, err := c.signature(sample)
		if err != nil {
			return nil, err
		}
		c.bySignature[signature] = append(c.bySignature[signature], class)
	}
	return c, nil
}

// derive finds the satisfiable conjunctions of the guards and their negations.
func (c *classes) derive() {
	s := c.space
	c.members = []set{s.domain}
	for _, guard := range c.guards {
		for i, class := range c.members {
			if inside := s.And(class, guard); inside != none && inside != class {
				c.members[i] = inside
				c.members = append(c.members, s.Without(class, guard))
			}
		}
		if len(c.members) > maxClasses {
			s.Fail(errClassCount)
		}
	}
	for _, class := range c.members {
		c.samples = append(c.samples, s.sample(class))
	}
}

func (c *classes) adopt(given []artefact.InputClass, stated []*expr, faults *findings) {
	s, r := c.space, c.reference
	covered := none
	for i, class := range given {
		members := s.admitted(stated[i])
		sample, err := r.row(class.Representative)
		if err != nil || !s.contains(members, sample) {
			faults.add("Class %s does not hold its representative %v.", class.ID, class.Representative)
		}
		if shared := s.And(covered, members); shared != none {
			row := s.sample(shared)
			other := slices.IndexFunc(c.members, func(earlier set) bool { return s.contains(earlier, row) })
			faults.add("Classes %s and %s both hold the input %s.", given[max(other, 0)].ID, class.ID, r.show(row))
		}
		for g, guard := range c.guards {
			if inside := s.And(members, guard); inside != none && inside != members {
				cut := slices.IndexFunc(r.edges, func(e edge) bool { return e.guard == g })
				faults.add("Class %s holds both %s, which %s admits, and %s, which it does not.",
					class.ID, r.show(s.sample(inside)), r.name(cut), r.show(s.sample(s.Without(members, guard))))
				break
			}
		}
		covered = s.Or(covered, members)
		c.members, c.samples = append(c.members, members), append(c.samples, sample)
	}
	if rest := s.Without(s.domain, covered); rest != none {
		faults.add("No class holds the input %s.", r.show(s.sample(rest)))
	}
}

// signature says which guards hold. It asks both the evaluator and the diagrams,
// so that a fault in one of them cannot prove anything.
func (c *classes) signature(row []int64) (string, error) {
	signature := make([]byte, len(c.guards))
	for g, guard := range c.guards {
		holds, err := c.reference.admits(g, row)
		if err != nil {
			return "", err
		}
		if holds != c.space.contains(guard, row) {
			return "", errSemantics
		}
		signature[g] = byte(truth(holds))
	}
	return string(signature), c.space.ctx.Err()
}

func (c *classes) classOf(row []int64) (int, error) {
	signature, err := c.signature(row)
	if err != nil {
		return 0, err
	}
	for _, class := range c.bySignature[signature] {
		if c.space.contains(c.members[class], row) {
			return class, nil
		}
	}
	return 0, errSemantics
}
