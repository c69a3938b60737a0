package testkit

import (
	"os"
	"path/filepath"
	"testing"
)

// YapJar is the path of Yap 0.7.1's yapp.jar, which SURETY_YAP names. Yap's
// examples are in the folder beside it. Without it, the test is skipped.
func YapJar(t testing.TB) string {
	t.Helper()
	jar := os.Getenv("SURETY_YAP")
	if jar == "" {
		t.Skip("skipped: SURETY_YAP does not name yapp.jar of Yap 0.7.1")
	}
	jar, err := filepath.Abs(jar)
	if err != nil {
		t.Fatal(err)
	}
	return jar
}
