package rpc

import (
	"context"
	"io"
	"log"
	"os"
	"reflect"
	"strings"
	"testing"

	"surety/backend/diag"
)

type Colour string

type Base struct {
	ID int64 `json:"id"`
}

type Tree struct {
	Base
	Colour   Colour            `json:"colour"`
	Children []*Tree           `json:"children"`
	Notes    map[string]string `json:"notes"`
	Parent   *Tree             `json:"parent,omitempty"`
	Data     []byte            `json:"data"`
	Hidden   string            `json:"-"`
}

type service struct{ kept *Tree }

func (s service) Grow(_ context.Context, base Base) (*Tree, error) {
	switch base.ID {
	case 1:
		return nil, diag.Errorf(diag.At("tree", 3), "too small")
	case 2:
		panic("rotten")
	}
	return s.kept, nil
}

func (service) NotACall() {}

func TestCall(t *testing.T) {
	log.SetOutput(io.Discard)
	defer log.SetOutput(os.Stderr)
	kept := &Tree{Children: []*Tree{{}}}
	caller := NewCaller(service{kept})
	for _, c := range [][3]string{
		{"Grow", `{"id": 0}`, `"children":[{"id":0,"colour":"","children":[],"notes":{},"data":""}]`},
		{"Grow", `{"id": 1}`, `"span":{"file":"tree","start":{"line":3`},
		{"Grow", `{"id": 2}`, "rotten"},
		{"Grow", `{"size": 2}`, "malformed"},
		{"Grow", `{`, "malformed"},
		{"NotACall", `{}`, "no call named"},
	} {
		if reply := string(caller.Call(t.Context(), c[0], []byte(c[1]))); !strings.Contains(reply, c[2]) {
			t.Errorf("%s %s gave %s", c[0], c[1], reply)
		}
	}
	if kept.Notes != nil || kept.Children[0].Children != nil {
		t.Error("the call changed the service's own value")
	}
}

func TestTypeScript(t *testing.T) {
	values := func(t reflect.Type) []string { return map[string][]string{"Colour": {"red", "green"}}[t.Name()] }
	got := strings.Join(strings.Fields(TypeScript(reflect.TypeFor[service](), Description{Values: values})), " ")
	for _, want := range []string{
		`export interface Calls { Grow: { request: rpc.Base; response: rpc.Tree | null } }`,
		`type Colour = "red" | "green"`,
		`type Tree = { "id": number "colour": rpc.Colour "children": Array<rpc.Tree | null> "notes": { [key: string]: string } "parent"?: rpc.Tree "data": string }`,
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%s\nis missing from\n%s", want, got)
		}
	}
}
