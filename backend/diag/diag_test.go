package diag

import (
	"fmt"
	"testing"
)

func TestClosest(t *testing.T) {
	names := []string{"monitored", "controlled", "factors"}
	for name, want := range map[string]string{"monitord": "monitored", "fcators": "factors", "Factors": "factors", "speed": ""} {
		if got := Closest(name, names); got != want {
			t.Errorf("Closest(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestListIsSortedAndSurvivesWrapping(t *testing.T) {
	list := List{Errorf(At("m", 9), "late"), Errorf(At("m", 2), "early").WithHint("mend it"), Errorf(At("m", 9), "late")}
	got := From(fmt.Errorf("reading: %w", list.Err())).Error()
	if want := "m:2: early\n  hint: mend it\nm:9: late"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if err := (List{Warningf(At("m", 1), "odd")}).Err(); err != nil {
		t.Errorf("a warning became the error %v", err)
	}
}
