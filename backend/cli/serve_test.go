package cli

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"surety/backend/ide/rpc"
)

func TestServePrintsAnAddressThatAnswersUntilItIsStopped(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	printed, stdout := io.Pipe()
	status := make(chan int)
	go func() {
		args := []string{"serve", "--no-open", "--addr", "127.0.0.1:0", "--open", "example:workcell", "--workspace", filepath.Join(t.TempDir(), "w.db")}
		ended := Main(ctx, args, Host{Stdout: stdout, Stderr: io.Discard})
		stdout.Close()
		status <- ended
	}()
	line, _ := bufio.NewReader(printed).ReadString('\n')
	address, err := url.Parse(strings.TrimSpace(strings.TrimPrefix(line, "Surety is at")))
	if err != nil || address.Host == "" {
		t.Fatalf("it printed %q", line)
	}
	request, _ := http.NewRequest(http.MethodPost, "http://"+address.Host+"/api/Session", strings.NewReader("{}"))
	request.Header.Set("Authorization", "Bearer "+address.Query().Get("token"))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if body, _ := io.ReadAll(response.Body); !strings.Contains(string(body), `"first_project":1`) {
		t.Errorf("got %s", body)
	}
	if stop(); <-status != ExitPass {
		t.Error("stopping it is an error")
	}
}

func TestTheIDERefusesBadInput(t *testing.T) {
	for want, args := range map[string][]string{
		"npm run build":    {},
		"--addr HOST:PORT": {"serve", "--no-open", "--addr", "7417"},
		"no such example":  {"serve", "--no-open", "--open", "example:none"},
	} {
		if status, _, stderr := surety(t, args...); status != ExitBadInput || !strings.Contains(stderr, want) {
			t.Errorf("%v: status %d, %s", args, status, stderr)
		}
	}
}

func TestWithoutAWindowTheBrowserIsUsed(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	desktop := Desktop{FrontEnd: fstest.MapFS{"index.html": {}}, Window: func(context.Context, *rpc.Caller) error {
		stop()
		return errors.New("there is no display")
	}}
	var stdout, stderr strings.Builder
	status := Main(ctx, []string{"--workspace", filepath.Join(t.TempDir(), "w.db")}, Host{Stdout: &stdout, Stderr: &stderr, Desktop: desktop})
	if status != ExitPass || !strings.Contains(stdout.String(), "http://127.0.0.1:") || !strings.Contains(stderr.String(), "no display") {
		t.Errorf("status %d, %q, %q", status, &stdout, &stderr)
	}
}
