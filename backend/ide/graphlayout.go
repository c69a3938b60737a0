package ide

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"surety/backend/graph"
)

const (
	// quickLayout is how long a page waits for a whole graph before it shows a part.
	quickLayout = 2 * time.Second
	// keptLayouts is enough to step back through the neighbourhoods of a long walk.
	keptLayouts = 64
)

// GraphLayoutRequest asks where to paint a graph.
type GraphLayoutRequest struct {
	Sketch graph.Sketch `json:"sketch"`
	// Patient waits up to graph.TimeLimit instead of two seconds.
	Patient bool `json:"patient"`
}

// GraphLayout has no arrangement if the time ran out.
type GraphLayout struct {
	Arrangement *graph.Arrangement `json:"arrangement"`
}

// LayOutGraph arranges a sketch with Graphviz, or recalls how it did.
func (s *Service) LayOutGraph(ctx context.Context, request GraphLayoutRequest) (GraphLayout, error) {
	layouts, key := &s.graphs.layouts, sha256.Sum256(fmt.Append(nil, request.Sketch))
	if known := layouts.find(key); known != nil {
		return GraphLayout{known}, nil
	}
	if !request.Patient {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, quickLayout)
		defer cancel()
	}
	arrangement, err := graph.Arrange(ctx, request.Sketch)
	if errors.Is(err, graph.ErrTooSlow) {
		return GraphLayout{}, nil
	} else if err != nil {
		return GraphLayout{}, err
	}
	layouts.keep(key, &arrangement)
	return GraphLayout{&arrangement}, nil
}

// layoutCache keeps more entries than a cache does, and lets a hasty request
// give up while a patient one for the same sketch is still at work.
type layoutCache struct {
	mutex   sync.Mutex
	entries []keptLayout
}

type keptLayout struct {
	key         [sha256.Size]byte
	arrangement *graph.Arrangement
}

func (c *layoutCache) find(key [sha256.Size]byte) *graph.Arrangement {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if at := slices.IndexFunc(c.entries, func(entry keptLayout) bool { return entry.key == key }); at >= 0 {
		return c.entries[at].arrangement
	}
	return nil
}

func (c *layoutCache) keep(key [sha256.Size]byte, arrangement *graph.Arrangement) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries = append(c.entries[max(0, len(c.entries)-keptLayouts+1):], keptLayout{key, arrangement})
}
