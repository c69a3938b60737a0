package cli

import "github.com/spf13/cobra"

// Desktop is what the IDE's commands need from the main package.
type Desktop struct{}

func opensWindow(root *cobra.Command, _ *Host) {
	root.RunE = func(command *cobra.Command, _ []string) error { return command.Help() }
}
