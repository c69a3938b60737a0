package textfile

import (
	"strings"
	"testing"
)

func TestARepeatedKeyIsRefusedAtItsLine(t *testing.T) {
	if err := DecodeJSON("m.json", `{"a": {"a": "a", "A": ["a", "a"]}, "b": [{"a": 1}, {"a": 1}]}`, new(any)); err != nil {
		t.Errorf("keys of different objects give %v", err)
	}
	err := DecodeJSON("m.json", "{\"transitions\": [{\"output\": \"on\",\n\"output\": \"off\"}]}", new(any))
	if err == nil || !strings.Contains(err.Error(), "m.json:2") || !strings.Contains(err.Error(), `"output" stands twice`) {
		t.Errorf("a repeated key gives %v", err)
	}
}
