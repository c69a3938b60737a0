package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	goruntime "runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/wailsapp/wails/v2"
	"github.com/wailsapp/wails/v2/pkg/menu"
	"github.com/wailsapp/wails/v2/pkg/options"
	"github.com/wailsapp/wails/v2/pkg/options/assetserver"
	"github.com/wailsapp/wails/v2/pkg/options/linux"
	"github.com/wailsapp/wails/v2/pkg/runtime"

	"surety/backend/ide/rpc"
)

//go:embed build/appicon.png
var icon []byte

// window is the native window around the front end.
type window struct{ frontEnd fs.FS }

func (w window) show(ctx context.Context, caller *rpc.Caller) (err error) {
	if err := canOpenWindow(); err != nil {
		return err
	}
	// GTK panics where the display is named but cannot be reached.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the window cannot be opened (%v)", cause)
		}
	}()
	app := &App{caller: caller, started: make(chan struct{})}
	defer context.AfterFunc(ctx, func() { runtime.Quit(app.context()) })()
	return wails.Run(&options.App{
		Title: "Surety", Width: 1360, Height: 860, MinWidth: 960, MinHeight: 600,
		AssetServer:              &assetserver.Options{Assets: w.frontEnd},
		Menu:                     app.menus(),
		OnStartup:                app.start,
		OnBeforeClose:            app.beforeClose,
		Bind:                     []any{app},
		EnableDefaultContextMenu: true,
		Linux:                    &linux.Options{Icon: icon, ProgramName: "surety", WebviewGpuPolicy: linux.WebviewGpuPolicyNever},
	})
}

// writeBindings is all that a build with the tag "bindings" does. The Wails tool
// runs one to list App's methods, before the front end exists.
func writeBindings() (status int) {
	if err := wails.Run(&options.App{Bind: []any{&App{}}}); err != nil {
		fmt.Fprintln(os.Stderr, "surety:", err)
		return 1
	}
	return 0
}

func canOpenWindow() error {
	switch {
	case !builtWith("production") && !builtWith("dev"):
		return errors.New("this build has no window")
	case goruntime.GOOS == "linux" && os.Getenv("DISPLAY") == "" && os.Getenv("WAYLAND_DISPLAY") == "":
		return errors.New("there is no display")
	}
	return nil
}

func builtWith(tag string) bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.ContainsFunc(info.Settings, func(setting debug.BuildSetting) bool {
		return setting.Key == "-tags" && slices.Contains(strings.Split(setting.Value, ","), tag)
	})
}

// menus run commands of the front end by their ids. The front end also handles
// the keys, so that they are the same in a browser.
func (a *App) menus() *menu.Menu {
	bar := menu.NewMenu()
	item := func(in *menu.Menu, label, command string) {
		in.AddText(label, nil, func(*menu.CallbackData) { runtime.EventsEmit(a.context(), "command", command) })
	}
	if goruntime.GOOS == "darwin" {
		bar.Append(menu.AppMenu())
	}
	file := bar.AddSubmenu("File")
	item(file, "Start Page", "start")
	item(file, "New Project…", "project.new")
	item(file, "Open Folder…", "project.open")
	item(file, "Open a Pack…", "pack.open")
	item(file, "Save to the Folder", "project.save")
	item(file, "Export to Plain Files…", "project.export")
	file.AddSeparator()
	file.AddText("Quit", nil, func(*menu.CallbackData) { runtime.Quit(a.context()) })
	if goruntime.GOOS == "darwin" {
		bar.Append(menu.EditMenu())
	}
	view := bar.AddSubmenu("View")
	item(view, "Command Palette…", "palette")
	item(view, "Switch Theme", "theme")
	item(view, "Back", "back")
	run := bar.AddSubmenu("Run")
	item(run, "Run All", "run.all")
	item(run, "Cancel", "run.cancel")
	item(run, "Show or Hide the Log", "run.log")
	item(bar.AddSubmenu("Help"), "How Surety Works", "help")
	return bar
}
