package main

import (
	"context"
	"encoding/base64"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wailsapp/wails/v2/pkg/runtime"

	"surety/backend/ide/rpc"
	"surety/backend/wholefile"
)

// App is what the front end calls in the window: the IDE's service, as the
// browser has it over HTTP, and the native dialogs.
type App struct {
	caller *rpc.Caller
	// started is closed once window is set.
	started chan struct{}
	window  context.Context
	// calls holds a context.CancelFunc for the id of each call under way.
	calls sync.Map
	// mayClose is set once the front end has had its chance to save.
	mayClose atomic.Bool
}

func (a *App) start(window context.Context) {
	a.window = window
	close(a.started)
}

func (a *App) context() context.Context {
	<-a.started
	return a.window
}

// Call runs a method of the service on a JSON request and returns the JSON reply.
func (a *App) Call(id, method, request string) string {
	ctx, cancel := context.WithCancel(a.context())
	defer cancel()
	a.calls.Store(id, cancel)
	defer a.calls.Delete(id)
	return string(a.caller.Call(ctx, method, []byte(request)))
}

// Abort cancels the call with that id.
func (a *App) Abort(id string) {
	if cancel, found := a.calls.Load(id); found {
		cancel.(context.CancelFunc)()
	}
}

// savingTime is how long closing waits for a front end that does not answer.
const savingTime = 5 * time.Second

// beforeClose holds the window open until what was typed last is saved.
func (a *App) beforeClose(window context.Context) (prevent bool) {
	if a.mayClose.Load() {
		return false
	}
	runtime.EventsEmit(window, "closing")
	time.AfterFunc(savingTime, a.Quit)
	return true
}

// Quit closes the window without waiting any longer.
func (a *App) Quit() {
	if !a.mayClose.Swap(true) {
		runtime.Quit(a.context())
	}
}

// ChooseFolder asks for a folder. It returns "" if the user chose none.
func (a *App) ChooseFolder(title string) (string, error) {
	options := runtime.OpenDialogOptions{Title: title, CanCreateDirectories: true}
	// GTK would start on the recent files, where it does not accept a typed path.
	if home, err := os.UserHomeDir(); err == nil {
		if _, err := os.Stat(home); err == nil {
			options.DefaultDirectory = home
		}
	}
	return runtime.OpenDirectoryDialog(a.context(), options)
}

// SaveFile asks where to save content, given in base64, and saves it whole or
// not at all. It returns the path, or "" if the user chose none.
func (a *App) SaveFile(name, content string) (string, error) {
	data, err := base64.StdEncoding.DecodeString(content)
	if err != nil {
		return "", err
	}
	path, err := runtime.SaveFileDialog(a.context(), runtime.SaveDialogOptions{Title: "Save " + name, DefaultFilename: name, CanCreateDirectories: true})
	if err != nil || path == "" {
		return "", err
	}
	return path, wholefile.WriteBytes(path, data)
}
