// Package rpc turns the methods of a Go value into calls that take and give
// JSON, for the window and the browser alike, and describes them in TypeScript.
package rpc

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"reflect"
	"runtime/debug"

	"surety/backend/diag"
)

// MaxRequest bounds a request. It leaves room for a source file of the largest
// size, or an evidence pack, in base64.
const MaxRequest = 128 << 20

// Reply is the answer to a call: a result or a failure.
type Reply struct {
	Result any      `json:"result,omitempty"`
	Error  *Failure `json:"error,omitempty"`
}

// Failure is an error as the front end gets it.
type Failure struct {
	Message     string    `json:"message"`
	Diagnostics diag.List `json:"diagnostics,omitempty"`
}

// Caller calls the methods of one service.
type Caller struct{ methods map[string]reflect.Value }

// NewCaller offers each method of service that has the form
// func(context.Context, Request) (Response, error).
func NewCaller(service any) *Caller {
	value := reflect.ValueOf(service)
	caller := &Caller{methods: map[string]reflect.Value{}}
	for _, method := range offered(value.Type()) {
		caller.methods[method.Name] = value.Method(method.Index)
	}
	return caller
}

func offered(service reflect.Type) []reflect.Method {
	var methods []reflect.Method
	for method := range service.Methods() {
		t := method.Type
		if t.NumIn() == 3 && t.In(1) == reflect.TypeFor[context.Context]() && t.NumOut() == 2 && t.Out(1) == reflect.TypeFor[error]() {
			methods = append(methods, method)
		}
	}
	return methods
}

// Call runs a method on a JSON request and returns its Reply as JSON.
func (c *Caller) Call(ctx context.Context, name string, request []byte) []byte {
	result, err := c.call(ctx, name, request)
	if err == nil {
		var reply []byte
		if reply, err = json.Marshal(Reply{Result: result}); err == nil {
			return reply
		}
	}
	return Refusal(err)
}

// Refusal is the Reply, as JSON, that reports err.
func Refusal(err error) []byte {
	reply, _ := json.Marshal(Reply{Error: &Failure{Message: err.Error(), Diagnostics: diag.From(err)}})
	return reply
}

// ErrTooLarge refuses a request beyond MaxRequest.
var ErrTooLarge = fmt.Errorf("the request is larger than the limit of %d MiB", MaxRequest>>20)

func (c *Caller) call(ctx context.Context, name string, request []byte) (result any, err error) {
	method, known := c.methods[name]
	if !known {
		return nil, fmt.Errorf("there is no call named %q; reload the page", name)
	}
	if len(request) > MaxRequest {
		return nil, ErrTooLarge
	}
	argument := reflect.New(method.Type().In(1))
	decoder := json.NewDecoder(bytes.NewReader(request))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(argument.Interface()); err != nil {
		return nil, fmt.Errorf("the request to %s is malformed: %w", name, err)
	}
	defer Recover(name, &err)
	results := method.Call([]reflect.Value{reflect.ValueOf(ctx), argument.Elem()})
	if err, _ := results[1].Interface().(error); err != nil {
		return nil, err
	}
	return withoutNil(results[0]).Interface(), nil
}

// ErrInternal is wrapped by the error that Recover makes of a panic.
var ErrInternal = errors.New("this is a fault in Surety; your work is saved")

// Recover, when deferred, turns a panic into *err, so that one faulty call
// does not take the IDE down.
func Recover(doing string, err *error) {
	if cause := recover(); cause != nil {
		log.Printf("panic in %s: %v\n%s", doing, cause, debug.Stack())
		*err = fmt.Errorf("%s broke down (%v): %w", doing, cause, ErrInternal)
	}
}

func marshalsItself(t reflect.Type) bool {
	return t.Kind() != reflect.Pointer && reflect.PointerTo(t).Implements(reflect.TypeFor[json.Marshaler]())
}

// withoutNil copies a value with empty slices and maps for nil ones, so that
// the front end never meets null where its type says list.
func withoutNil(v reflect.Value) reflect.Value {
	t := v.Type()
	if marshalsItself(t) {
		return v
	}
	switch t.Kind() {
	case reflect.Pointer:
		if v.IsNil() {
			return v
		}
		copied := reflect.New(t.Elem())
		copied.Elem().Set(withoutNil(v.Elem()))
		return copied
	case reflect.Slice:
		if !v.IsNil() && isScalar(t.Elem()) {
			return v
		}
		copied := reflect.MakeSlice(t, v.Len(), v.Len())
		for i := range v.Len() {
			copied.Index(i).Set(withoutNil(v.Index(i)))
		}
		return copied
	case reflect.Map:
		if !v.IsNil() && isScalar(t.Elem()) {
			return v
		}
		copied := reflect.MakeMapWithSize(t, v.Len())
		for key, value := range v.Seq2() {
			copied.SetMapIndex(key, withoutNil(value))
		}
		return copied
	case reflect.Struct:
		copied := reflect.New(t).Elem()
		copied.Set(v)
		for i := range t.NumField() {
			if field := t.Field(i); field.IsExported() && field.Tag.Get("json") != "-" && !isScalar(field.Type) {
				copied.Field(i).Set(withoutNil(v.Field(i)))
			}
		}
		return copied
	}
	return v
}

func isScalar(t reflect.Type) bool {
	return t.Kind() <= reflect.Complex128 || t.Kind() == reflect.String
}
