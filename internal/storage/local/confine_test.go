package local

import (
	"io/fs"
	"testing"
)

func TestNobodyGainsByAChangeOfTheGroup(t *testing.T) {
	for mode, want := range map[fs.FileMode]fs.FileMode{0o640: 0o600, 0o664: 0o644, 0o644: 0o644, 0o604: 0o600, 0o750: 0o700} {
		if got := forAnyGroup(mode); got != want {
			t.Errorf("%o became %o", mode, got)
		}
	}
}
