package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/pkg/browser"
	"github.com/spf13/cobra"

	"surety/backend/ide/rpc"
	"surety/backend/web"
)

// usualAddress is tried first: a browser keeps preferences and unsaved text
// by port, so they are found again after a restart.
const usualAddress = "127.0.0.1:7417"

func init() { register(newServe) }

func newServe(host *Host) *cobra.Command {
	var address string
	var noOpen bool
	command := &cobra.Command{
		Use:   "serve",
		Short: "Open the IDE in a browser",
		Long: `Serve gives the IDE to a browser and prints its address. The address holds a
token, without which the server answers no call. Stop it with Ctrl+C.`,
		Example: "  surety serve --open example:workcell\n  surety serve --addr 127.0.0.1:8080 --no-open",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return withIDE(command, func(caller *rpc.Caller) error {
				return serve(command.Context(), host, caller, address, !noOpen)
			})
		},
	}
	command.Flags().StringVar(&address, "addr", "", "listen on `HOST:PORT` (default "+usualAddress+", or a free port if that is taken)")
	command.Flags().BoolVar(&noOpen, "no-open", false, "only print the address; start no browser")
	addOpenFlag(command)
	return command
}

func serve(ctx context.Context, host *Host, caller *rpc.Caller, address string, openBrowser bool) error {
	server, err := listen(address)
	if err != nil {
		return fmt.Errorf("cannot listen: %w; give a free one as --addr HOST:PORT", err)
	}
	fmt.Fprintln(host.Stdout, "Surety is at", server.URL())
	if !server.Local() {
		fmt.Fprintln(host.Stderr, "surety: other machines can reach this address, without encryption; "+
			"whoever has the token can read your files and run commands as you")
	}
	if !web.HasFrontEnd(host.FrontEnd) {
		fmt.Fprintln(host.Stderr, "surety:", web.MissingFrontEnd)
	} else if openBrowser && ctx.Err() == nil {
		browser.Stdout, browser.Stderr = io.Discard, io.Discard
		go func() {
			if browser.OpenURL(server.URL()) != nil {
				fmt.Fprintln(host.Stderr, "surety: no browser could be started; open that address in one")
			}
		}()
	}
	return server.Serve(ctx, caller, host.FrontEnd)
}

func listen(address string) (*web.Server, error) {
	if address != "" {
		return web.Listen(address)
	}
	if server, err := web.Listen(usualAddress); err == nil {
		return server, nil
	}
	return web.Listen("127.0.0.1:0")
}
