// Surety is an IDE and command line for the safety supervisors of robots and
// autonomous systems.
package main

import (
	"context"
	"embed"
	"io/fs"
	"os"
	"os/signal"
	"syscall"
	"time"

	"surety/backend/cli"
)

//go:embed all:frontend/dist
var embedded embed.FS

func main() {
	if builtWith("bindings") {
		os.Exit(writeBindings())
	}
	// The folder is compiled in, so this cannot fail.
	frontEnd, _ := fs.Sub(embedded, "frontend/dist")
	desktop := cli.Desktop{FrontEnd: frontEnd, Window: window{frontEnd}.show}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A later signal ends a command that is slow to cancel. Tools such as
	// timeout(1) send two at once, which must count as one.
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	status := cli.Main(ctx, os.Args[1:], cli.Host{Stdout: os.Stdout, Stderr: os.Stderr, Desktop: desktop})
	stop()
	os.Exit(status)
}
