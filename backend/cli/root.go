// Package cli is the command line. Each command has a file of its own, parses
// its flags, calls the back end and prints the result.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/version"
)

// The exit statuses.
const (
	ExitPass         = 0
	ExitNegative     = 1
	ExitBadInput     = 2
	ExitInconclusive = 3
)

// Host is what only the main package can give the commands.
type Host struct {
	Stdout, Stderr io.Writer
	Desktop
}

var commands []func(*Host) *cobra.Command

// register adds a command to the command line; call it from init.
func register(command func(*Host) *cobra.Command) { commands = append(commands, command) }

// Main runs the command line and returns its exit status.
func Main(ctx context.Context, args []string, host Host) int {
	root := newRoot(&host)
	root.SetArgs(append([]string{}, args...))
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return ExitPass
	}
	var exit *exitError
	switch {
	case errors.As(err, &exit):
		if exit.cause != nil {
			printError(host.Stderr, exit.cause)
		}
		return exit.status
	case ctx.Err() != nil:
		fmt.Fprintln(host.Stderr, "surety: cancelled; the result is inconclusive")
		return ExitInconclusive
	}
	printError(host.Stderr, err)
	if !command.SilenceUsage {
		fmt.Fprintf(host.Stderr, "See '%s --help'.\n", command.CommandPath())
	}
	return ExitBadInput
}

func newRoot(host *Host) *cobra.Command {
	root := &cobra.Command{
		Use:   "surety",
		Short: "Synthesise a safety supervisor, generate its code and test it completely",
		Long: `Surety synthesises a safety supervisor from a stochastic world model, generates
its code, and shows by a complete test suite that the code equals the model.
Without a command it opens the window.

Exit status: 0 pass, 1 negative verdict, 2 bad input, 3 inconclusive.`,
		Example:       "  surety run example:workcell --out results",
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
		// Errors from here on are not mistakes in the use of the command line.
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			if err := cmp.Or(command.ValidateRequiredFlags(), refuseEmpty(command, "out", "code")); err != nil {
				return err
			}
			command.SilenceUsage = true
			return nil
		},
	}
	root.SetOut(host.Stdout)
	root.SetErr(host.Stderr)
	root.PersistentFlags().String("workspace", "", "the SQLite workspace `FILE` (default: $SURETY_WORKSPACE, else in your data folder)")
	opensWindow(root, host)
	for _, command := range commands {
		root.AddCommand(command(host))
	}
	addBuiltIns(root)
	return root
}

// refuseEmpty keeps a script's unset variable from passing for a flag that was left out.
func refuseEmpty(command *cobra.Command, flags ...string) error {
	for _, name := range flags {
		if flag := command.Flag(name); flag != nil && flag.Changed && flag.Value.String() == "" {
			return fmt.Errorf("--%s is empty; give it a path", name)
		}
	}
	return nil
}

// addBuiltIns adds cobra's own commands, which come without examples.
func addBuiltIns(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		switch command.Name() {
		case "help":
			command.Example = "  surety help run"
		case "completion":
			command.Example = "  source <(surety completion bash)"
		}
	}
}

func printError(w io.Writer, err error) {
	if diag.From(err) != nil {
		fmt.Fprintln(w, err)
		return
	}
	fmt.Fprintln(w, "surety:", err)
}

// exitError ends a command with a status other than that of bad input.
type exitError struct {
	status int
	cause  error
}

func (e *exitError) Error() string { return fmt.Sprintf("exit status %d: %v", e.status, e.cause) }

// exitWith ends a command with the status, printing cause unless it is nil.
func exitWith(status int, cause error) error { return &exitError{status: status, cause: cause} }

// exitFor ends a command with the status of a verdict that it has printed.
func exitFor(verdict artefact.Verdict) error {
	switch verdict {
	case artefact.Pass:
		return nil
	case artefact.Fail:
		return exitWith(ExitNegative, nil)
	}
	return exitWith(ExitInconclusive, nil)
}
