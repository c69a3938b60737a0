// Surety is an IDE and command line for the safety supervisors of robots and
// autonomous systems.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"surety/backend/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	status := cli.Main(ctx, os.Args[1:], cli.Host{Stdout: os.Stdout, Stderr: os.Stderr})
	stop()
	os.Exit(status)
}
