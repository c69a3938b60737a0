package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"surety/backend/prism"
	"surety/backend/progress"
)

// parseConstants reads the values of --const, each as K=V,K=V.
func parseConstants(flags []string) (map[string]string, error) {
	return prism.ParseConstants(strings.Join(flags, ","))
}

func printJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

const progressInterval = 100 * time.Millisecond

// showProgress keeps one status line on w, if that is a terminal. Call erase
// before printing anything else.
func showProgress(ctx context.Context, w io.Writer) (watched context.Context, erase func()) {
	file, isFile := w.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) {
		return ctx, func() {}
	}
	var mutex sync.Mutex
	shown := time.Now()
	watch := func(update progress.Update) {
		mutex.Lock()
		defer mutex.Unlock()
		if time.Since(shown) < progressInterval {
			return
		}
		shown = time.Now()
		fmt.Fprintf(w, "\r\x1b[K  %s", update.Activity)
		if update.Total > 0 {
			fmt.Fprintf(w, ": %d of %d", update.Done, update.Total)
		} else if update.Done > 0 {
			fmt.Fprintf(w, ": %d", update.Done)
		}
	}
	return progress.With(ctx, watch), func() {
		mutex.Lock()
		defer mutex.Unlock()
		fmt.Fprint(w, "\r\x1b[K")
	}
}

func indented(text string) string { return "  " + strings.ReplaceAll(text, "\n", "\n  ") }
