package cli

import (
	"github.com/spf13/cobra"

	"surety/backend/store"
)

// openWorkspace opens the workspace that the command line or the environment names.
func openWorkspace(command *cobra.Command) (*store.Store, error) {
	return store.Open(store.Path(command.Flag("workspace").Value.String()))
}
