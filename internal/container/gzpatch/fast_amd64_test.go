//go:build !purego

package gzpatch

import (
	"bytes"
	"slices"
	"testing"

	"github.com/klauspost/cpuid/v2"

	"github.com/redate/redate/internal/testkit"
)

func TestOutputIsTheSameWithoutAssembly(t *testing.T) {
	if !hasAssembly() {
		t.Skip("this processor cannot run the assembly")
	}
	r := testkit.Seeded(1)
	text := mixture(r, 900<<10)
	file := member(plainHeader, oneBlock(text), text)
	edits := padMonths(text)
	edges := edgesOf(file, Gzip)
	with := checkPatch(t, file, Gzip, text, edits, eagerPace)

	cpuid.CPU.Disable(cpuid.AVX2)
	defer cpuid.CPU.Enable(cpuid.AVX2)
	if !slices.Equal(edgesOf(file, Gzip), edges) {
		t.Error("the segments end elsewhere")
	}
	if !bytes.Equal(checkPatch(t, file, Gzip, text, edits, eagerPace), with) {
		t.Error("the output differs")
	}
}
