package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/spf13/cobra"

	"surety/backend/ide"
	"surety/backend/ide/rpc"
	"surety/backend/web"
)

// Desktop is what the IDE's commands need from the main package.
type Desktop struct {
	// FrontEnd holds the built front end, if there is one.
	FrontEnd fs.FS
	// Window shows the IDE until it is closed or ctx ends. It fails if this
	// build or this machine cannot open a window.
	Window func(ctx context.Context, caller *rpc.Caller) error
}

func opensWindow(root *cobra.Command, host *Host) {
	addOpenFlag(root)
	root.RunE = func(command *cobra.Command, _ []string) error {
		if !web.HasFrontEnd(host.FrontEnd) {
			fmt.Fprintln(host.Stderr, command.UsageString())
			return errors.New(web.MissingFrontEnd)
		}
		return withIDE(command, func(caller *rpc.Caller) error {
			err := host.Window(command.Context(), caller)
			if err == nil {
				return nil
			}
			fmt.Fprintf(host.Stderr, "surety: %v; using the browser instead\n", err)
			return serve(command.Context(), host, caller, "", true)
		})
	}
}

func addOpenFlag(command *cobra.Command) {
	command.Flags().String("open", "", "start on this `PROJECT`: a folder, a .toml file or example:NAME")
}

// withIDE starts the IDE's service on the workspace, for as long as show runs.
func withIDE(command *cobra.Command, show func(*rpc.Caller) error) error {
	workspace, err := openWorkspace(command)
	if err != nil {
		return err
	}
	defer workspace.Close()
	service, err := ide.New(workspace, command.Flag("open").Value.String())
	if err != nil {
		return err
	}
	defer service.Close()
	return show(rpc.NewCaller(service))
}
