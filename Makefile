# make run opens the IDE on the example; make test runs every check.
# Both install what they need. docs/install.md lists the other targets.

PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
COMMIT := $(shell git describe --always --abbrev=40 --dirty=-modified --exclude='*' 2>/dev/null)
LDFLAGS := -s -w -X surety/backend/version.commit=$(COMMIT)
WINDOW_TAGS := desktop,production,webkit2_41
LINT_VERSION := v2.15.0
LINT := build/tools/$(LINT_VERSION)/golangci-lint
WINDOW := build/bin/surety
PORTABLE := build/bin/portable/surety
NODE_MODULES := frontend/node_modules/.package-lock.json

# Only the window and the race detector need cgo.
export CGO_ENABLED := 0

.NOTPARALLEL:
.PHONY: run build portable cross frontend licences install uninstall package \
	test tools lint api test-go test-frontend test-browser test-window test-install test-race fuzz clean

ifeq ($(DISPLAY)$(WAYLAND_DISPLAY),)
run: portable
	$(PORTABLE) serve --no-open --open example:workcell
else
run: build
	$(WINDOW) --open example:workcell
endif

build: frontend
	build/install-packages.sh window
	CGO_ENABLED=1 go build -tags $(WINDOW_TAGS) -ldflags '$(LDFLAGS)' -o $(WINDOW) .

portable: frontend
	go build -ldflags '$(LDFLAGS)' -o $(PORTABLE) .

cross: frontend
	GOOS=windows GOARCH=amd64 go build -tags desktop,production -ldflags '$(LDFLAGS)' -o build/bin/windows/surety.exe .
	GOOS=darwin GOARCH=arm64 go build -ldflags '$(LDFLAGS)' -o build/bin/macos/surety .

frontend: $(NODE_MODULES)
	build/install-packages.sh cpp
	cd frontend && npm run build

$(NODE_MODULES): frontend/package-lock.json
	build/install-packages.sh cpp
	cd frontend && npm ci --no-audit --no-fund

licences: $(NODE_MODULES)
	go run ./build/licences -table docs/licences.md -texts build/bin/THIRD-PARTY-LICENSES.txt

install: build licences
	build/linux/install.sh $(WINDOW) "$(DESTDIR)$(PREFIX)"

uninstall:
	cd "$(DESTDIR)$(PREFIX)" && rm -rf bin/surety share/doc/surety share/applications/surety.desktop share/pixmaps/surety.png \
		share/bash-completion/completions/surety share/zsh/vendor-completions/_surety share/fish/vendor_completions.d/surety.fish

package: build licences
	build/install-packages.sh deb
	build/linux/package.sh $(WINDOW)

test: tools portable lint api test-go test-frontend test-browser test-window test-install cross

tools:
	build/install-packages.sh cpp window targets tests deb

$(LINT):
	GOBIN="$(CURDIR)/$(dir $(LINT))" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

lint: $(LINT) $(NODE_MODULES)
	$(LINT) run ./...
	cd frontend && npm run lint && npm run typecheck

api:
	build/api/check.sh

test-go: tools
	go test -timeout 30m ./...

test-frontend: $(NODE_MODULES)
	cd frontend && npm run unit

test-browser: tools portable
	cd frontend && SURETY_BINARY="$(CURDIR)/$(PORTABLE)" npm run e2e

test-window: tools build
	SURETY_BINARY="$(CURDIR)/$(WINDOW)" go test -count 1 -timeout 30m -tags window .

test-install: package
	build/linux/try-package.sh build/bin/surety_*.deb

test-race: tools
	CGO_ENABLED=1 go test -race -timeout 60m ./...

FUZZTIME ?= 2m
fuzz:
	grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' backend | while IFS=: read -r file target; do \
		go test -run '^$$' -fuzz "^$${target#func }$$" -fuzztime $(FUZZTIME) "./$$(dirname "$$file")" || exit 1; \
	done

clean:
	rm -rf build/bin build/tools frontend/node_modules
	find frontend/dist -mindepth 1 ! -name .gitkeep -delete
