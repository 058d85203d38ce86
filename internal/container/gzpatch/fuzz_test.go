package gzpatch

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/testkit"
)

// checkInflate demands the standard library's verdict and text.
func checkInflate(t *testing.T, file []byte, format Format) (text []byte, isValid bool) {
	t.Helper()
	got, err := ownText(file, Options{Format: format})
	want, wantErr := standardText(file, format)
	switch {
	case err == corruptError("unknown header flags"): // like zlib; the standard library ignores them
	case err == nil && errors.Is(wantErr, gzip.ErrHeader) && len(file) > 512: // it refuses a name that long
	case (err == nil) != (wantErr == nil):
		t.Fatalf("the error is %v, and the standard library's %v", err, wantErr)
	case err == nil && !bytes.Equal(got, want):
		t.Fatalf("the text is %.200q, and the standard library's %.200q", got, want)
	}
	return got, err == nil && wantErr == nil
}

func rawSeeds() [][]byte {
	r := testkit.Seeded(1)
	text := records(r, 1200)
	return [][]byte{
		[]byte(emptyBlock), deflated(text[:60], 0), deflated(text[:200], 9), oneBlock(text), withFlushes(r, text),
		oneBlock(bytes.Repeat(text[:150], 2000)), // more than a segment
	}
}

func FuzzInflate(f *testing.F) {
	file, _ := everyFeature()
	f.Add(slices.Concat(file, []byte(bgzfEnd), []byte{0}), false)
	for _, seed := range rawSeeds() {
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, file []byte, isRaw bool) {
		format := Gzip
		if isRaw {
			format = Deflate
		}
		if _, isValid := checkInflate(t, file, format); !isValid {
			return
		}
		if out, _, _ := eagerPace.patch(t, file, format, nil); !bytes.Equal(out, file) {
			t.Fatal("the output differs from the input, without an edit")
		}
	})
}

// scriptedEdits makes an edit of every four bytes: the gap before it, the size
// to delete, the size to insert, and where in the text the new bytes come from.
func scriptedEdits(script, text []byte) (edits []edit.Edit) {
	size := func(b byte) int { return int(b%16) << (b / 16) }
	for pos := 0; len(script) >= 4; script = script[4:] {
		offset := min(pos+size(script[0]), len(text))
		pos = min(offset+size(script[1]), len(text))
		added := text[len(text)*int(script[3])/256:]
		if script[3]%2 == 1 {
			added = script
		}
		edits = append(edits, replace(offset, pos-offset, string(added[:min(len(added), size(script[2]))])))
	}
	return edits
}

// scriptedBlock makes a valid block of any bytes, which a mutated stream seldom is.
func scriptedBlock(script []byte) []byte {
	var tokens []token
	for size := 0; len(script) > 0; {
		t := token{value: uint16(script[0])}
		if script[0] >= 0x80 && len(script) >= 3 && size > 0 {
			dist := (int(script[1])<<(script[0]%8)+int(script[0]/8%16))%min(size, window) + 1
			t = token{uint16(dist), uint16(script[2]) + minMatch}
			size, script = size+int(t.value)-1, script[2:]
		}
		tokens, size, script = append(tokens, t), size+1, script[1:]
	}
	return blockOf(tokens)
}

func FuzzPatch(f *testing.F) {
	for i, seed := range append(rawSeeds(), noise(testkit.Seeded(1), 500)) {
		f.Add(seed, []byte("\x05\x01\x02\x01\x31\x00\x29\x40\x42\x13\x00\x00\xf7\x02\x03\x03"), uint8(i))
	}
	headers := []string{plainHeader, bgzfEnd[:18], header("RA\x00\x00", "a", "")}
	f.Fuzz(func(t *testing.T, raw, script []byte, shape uint8) {
		rest := bytes.NewReader(raw)
		text, err := io.ReadAll(flate.NewReader(rest))
		if err == nil {
			raw = raw[:len(raw)-rest.Len()]
		} else {
			raw = scriptedBlock(raw)
			text, err = standardText(raw, Deflate)
			testkit.Must(t, err)
		}
		file, format := raw, Deflate
		if i := int(shape % 4); i < len(headers) {
			file, format = bytes.Repeat(member(headers[i], raw, text), 2), Gzip
			text = slices.Concat(text, text)
		}
		edits := scriptedEdits(script[:min(len(script), 400)], text)
		checkPatch(t, file, format, text, edits, randomPace(testkit.Seeded(int(shape))))
	})
}
