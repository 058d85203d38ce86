package testkit

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"testing"
)

// Missing skips a test for lack of something. In CI, where all must be there, it fails it.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("REDATE_TEST_ALL") != "" {
		t.Fatalf("needs %s", what)
	}
	t.Skipf("needs %s", what)
}

// NeedPrograms calls [Missing] unless the programs are installed.
func NeedPrograms(t testing.TB, names ...string) {
	t.Helper()
	for _, name := range names {
		if _, err := exec.LookPath(name); err != nil {
			Missing(t, "the program "+name)
		}
	}
}

// NeedDir returns the directory that a variable names, or calls [Missing].
func NeedDir(t testing.TB, variable, what string) string {
	t.Helper()
	dir := os.Getenv(variable)
	if _, err := os.Stat(dir); err != nil {
		Missing(t, what+", in the directory that "+variable+" names")
	}
	return dir
}

// Long skips a test that takes many seconds, except in CI or where -run asks for some tests.
func Long(t testing.TB) {
	t.Helper()
	if os.Getenv("REDATE_TEST_ALL") == "" && flag.Lookup("test.run").Value.String() == "" {
		t.Skip("it takes long; name it with -run, or set REDATE_TEST_ALL=1")
	}
}

// Must ends a test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Same ends the test unless two values are equal.
func Same[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s:\n got %.1500q\nwant %.1500q", what, fmt.Sprint(got), fmt.Sprint(want))
	}
}
