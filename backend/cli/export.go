package cli

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/crypto/ssh"
	"golang.org/x/term"

	"surety/backend/diag"
	"surety/backend/evidence"
	"surety/backend/ide"
	"surety/backend/project"
	"surety/backend/review"
	"surety/backend/textfile"
)

// passphraseVariable serves scripts, which have no terminal to be asked on.
const passphraseVariable = "SURETY_KEY_PASSPHRASE"

func init() { register(newExportCommand) }

func newExportCommand(host *Host) *cobra.Command {
	var flags runFlags
	var out, key string
	command := &cobra.Command{
		Use:   "export PROJECT --out PACK.zip",
		Short: "Run the pipeline and write an evidence pack",
		Long: `Runs the whole pipeline, as run does, and writes a zip that an assessor can check
with surety verify: the report as PDF and HTML, every file of the run, the trace
matrix, and the project's reviews from the workspace. A failed or inconclusive
run is exported too, and the exit status follows its verdict.

A protected key's passphrase is asked for, or taken from ` + passphraseVariable + ".",
		Example: `  surety export example:workcell --out workcell.zip
  surety export my-cell --policy p2 --reason "least nuisance" --sign ~/.ssh/id_ed25519 --out my-cell.zip`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if info, err := os.Stat(out); out == "" || out == "-" || os.IsPathSeparator(out[len(out)-1]) || err == nil && info.IsDir() {
				return fmt.Errorf("--out must name a file, such as pack.zip, and %q does not", out)
			}
			// A project that cannot be read is reported when it is loaded.
			inputs, _ := project.Paths(args[0])
			if err := refuseOverwriting(append(inputs, key), out); err != nil {
				return err
			}
			var signer ssh.Signer
			if command.Flags().Changed("sign") {
				var err error
				if signer, err = loadKey(host, key); err != nil {
					return err
				}
			}
			return export(command, host, &flags, args[0], out, signer)
		},
	}
	flags.addTo(command)
	command.Flags().StringVar(&out, "out", "", "the `FILE` that takes the pack")
	command.Flags().StringVar(&key, "sign", "", "sign the pack with the private SSH key in `FILE`")
	cobra.CheckErr(command.MarkFlagRequired("out"))
	return command
}

func export(command *cobra.Command, host *Host, flags *runFlags, arg, out string, signer ssh.Signer) error {
	dir, err := os.MkdirTemp("", "surety-export-")
	if err != nil {
		return exitWith(ExitInconclusive, err)
	}
	defer os.RemoveAll(dir)
	p, result, err := flags.run(command, host, arg, dir)
	if err != nil {
		return err
	}
	if result.Diagnostics.HasErrors() {
		return exitForRun(p, result)
	}
	reviews, err := reviewsOf(command, arg)
	if err == nil {
		ctx, erase := showProgress(command.Context(), host.Stderr)
		err = writeWhole(host, out, func(w io.Writer) error {
			return evidence.Write(ctx, w, evidence.Input{Run: os.DirFS(dir), Reviews: reviews}, signer)
		})
		erase()
	}
	if err != nil {
		return exitWith(ExitInconclusive, fmt.Errorf("no pack was written: %w", err))
	}
	if signed := "not signed"; !flags.asJSON {
		if signer != nil {
			signed = "signed with the key " + ssh.FingerprintSHA256(signer.PublicKey())
		}
		fmt.Fprintf(host.Stdout, "The pack is %s, %s.\n", out, signed)
	}
	return exitFor(result.Verdict)
}

func reviewsOf(command *cobra.Command, arg string) ([]review.Event, error) {
	origin, err := ide.Origin(arg)
	if err != nil {
		return nil, err
	}
	workspace, err := openWorkspace(command)
	if err != nil {
		return nil, err
	}
	defer workspace.Close()
	projects, err := workspace.Projects()
	for _, stored := range projects {
		if stored.Origin == origin {
			return review.Load(workspace, stored.ID)
		}
	}
	return nil, err
}

func loadKey(host *Host, path string) (ssh.Signer, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	signer, err := evidence.ParseKey([]byte(text), []byte(os.Getenv(passphraseVariable)))
	if stdin := int(os.Stdin.Fd()); errors.Is(err, evidence.ErrNeedsPassphrase) && term.IsTerminal(stdin) {
		fmt.Fprintf(host.Stderr, "Passphrase for %s: ", path)
		passphrase, _ := term.ReadPassword(stdin) // Without one, the key stays protected.
		fmt.Fprintln(host.Stderr)
		signer, err = evidence.ParseKey([]byte(text), passphrase)
	}
	switch {
	case errors.Is(err, evidence.ErrNeedsPassphrase):
		return nil, diag.Errorf(diag.Span{File: path}, "%v", err).WithHint("run this in a terminal to be asked for it, or set " + passphraseVariable)
	case err != nil:
		return nil, diag.Errorf(diag.Span{File: path}, "%v", err)
	}
	return signer, nil
}
