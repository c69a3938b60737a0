// Package progress carries reports of long work to whoever watches, through
// the context, so that no algorithm knows about terminals or windows.
package progress

import "context"

// Update says how far one activity has come. Total is 0 where it is unknown.
type Update struct {
	Activity string `json:"activity"`
	Done     int64  `json:"done"`
	Total    int64  `json:"total"`
}

type key struct{}

// With returns a context whose reports go to watch, which may be called from
// several goroutines. A nil watch silences them.
func With(ctx context.Context, watch func(Update)) context.Context {
	return context.WithValue(ctx, key{}, watch)
}

// Report tells the watcher, if there is one. Call it per batch, not per item.
func Report(ctx context.Context, activity string, done, total int64) {
	if watch, _ := ctx.Value(key{}).(func(Update)); watch != nil {
		watch(Update{Activity: activity, Done: done, Total: total})
	}
}
