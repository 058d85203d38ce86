package gzpatch

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/redate/redate/internal/testkit"
)

// everyFeature returns a small member with all header fields and all types of block, and its text.
func everyFeature() (file, text []byte) {
	text = records(testkit.Seeded(1), 700)
	var w bitWriter
	w.putStored(text[:40], false)
	fixedEncoding().putHeader(&w, false)
	for _, c := range text[40:80] {
		fixedEncoding().putTokens(&w, []token{{value: uint16(c)}})
	}
	fixedEncoding().putEnd(&w)
	w.putStored(nil, false)
	return member(header("XY\x02\x00ab", "name", "comment"), append(w.buf, deflated(text[80:], 9)...), text), text
}

func TestEveryPrefixIsCutOff(t *testing.T) {
	one, text := everyFeature()
	for format, file := range map[Format][]byte{Gzip: slices.Concat(one, one), Deflate: oneBlock(text)} {
		for n := range len(file) {
			want := io.ErrUnexpectedEOF
			if format == Gzip && n == len(one) {
				want = nil
			}
			got, err := ownText(file[:n], Options{Format: format})
			if err != want || !bytes.HasPrefix(slices.Concat(text, text), got) {
				t.Fatalf("format %d, %d bytes: the text %q and the error %v, want %v", format, n, got, err, want)
			}
		}
	}
}

func TestEveryFlippedBitIsJudgedLikeTheStandardLibrary(t *testing.T) {
	file, _ := everyFeature()
	for bit := range 8 * len(file) {
		damaged := slices.Clone(file)
		damaged[bit/8] ^= 1 << (bit % 8)
		checkInflate(t, damaged, Gzip)
	}
}

// bitFields packs pairs of a value and its number of bits, and adds enough
// zeros for the assembly to take part.
func bitFields(fields ...uint) []byte {
	var w bitWriter
	for i := 0; i < len(fields); i += 2 {
		w.put(uint64(fields[i]), fields[i+1])
	}
	w.align()
	return append(w.buf, make([]byte, 100)...)
}

// withCodes returns a dynamic block with these code lengths, then the fields.
func withCodes(lit, dist map[int]uint8, fields ...uint) []byte {
	var e encoding
	for s, n := range lit {
		e.lit[s] = n
	}
	for s, n := range dist {
		e.dist[s] = n
	}
	var w bitWriter
	e.putHeader(&w, true)
	return append(w.buf, bitFields(append([]uint{uint(w.pending), w.count}, fields...)...)...)
}

func TestInvalidBlocks(t *testing.T) {
	type lengths = map[int]uint8
	const fixed, dynamic = 0b011, 0b101
	length3 := uint(reversed(1, 7))
	for _, c := range []struct {
		name  string
		file  []byte
		cause string // empty if it is valid
	}{
		{"type 3", bitFields(0b111, 3), "invalid block type"},
		{"stored length", bitFields(1, 8, 5, 16, 5, 16), "invalid length of a stored block"},
		{"symbol 286", bitFields(fixed, 3, uint(reversed(0b11000110, 8)), 8), "invalid symbol"},
		{"distance 30", bitFields(fixed, 3, length3, 7, uint(reversed(30, 5)), 5), "invalid symbol"},
		{"before the start", bitFields(fixed, 3, length3, 7, 0, 5), "a distance reaches back before the start"},
		{"287 symbols", bitFields(dynamic, 3, 30, 5), "too many length or distance symbols"},
		{"31 distances", bitFields(dynamic, 3, 0, 5, 30, 5), "too many length or distance symbols"},
		{"no header code", bitFields(dynamic, 3), "invalid code lengths"},
		{"oversubscribed header code", bitFields(dynamic, 3, 0, 14, 0o1111, 12), "invalid code for the code lengths"},
		{"repeat at the start", bitFields(dynamic, 3, 0, 14, 0o0011, 12), "invalid repeat of a code length"},
		{"repeat past the end", bitFields(dynamic, 3, 0, 14, 0o0110, 12, 0xffff, 16), "invalid repeat of a code length"},
		{"no end", withCodes(lengths{'a': 1, 'b': 1}, nil), "a block has no code for its end"},
		{"oversubscribed", withCodes(lengths{'a': 1, 'b': 1, 256: 1}, nil), "invalid code lengths"},
		{"incomplete", withCodes(lengths{'a': 2, 256: 1}, nil), "invalid code lengths"},
		{"one distance of two bits", withCodes(lengths{'a': 1, 256: 1}, lengths{0: 2}), "invalid code lengths"},
		{"match without distances", withCodes(lengths{256: 1, 257: 1}, nil, 1, 1), "invalid symbol"},
		{"unused pattern", withCodes(lengths{256: 1}, nil, 1, 1), "invalid symbol"},
		{"only an end", withCodes(lengths{256: 1}, nil), ""},
		{"one distance", withCodes(lengths{'a': 1, 256: 2, 257: 2}, lengths{0: 1}, 0, 1, 3, 2, 0, 1, 1, 2), ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := ownText(c.file, Options{Format: Deflate})
			if c.cause == "" && err != nil || c.cause != "" && (!errors.Is(err, ErrCorrupt) || err.Error() != c.cause) {
				t.Errorf("got %v, want %q", err, c.cause)
			}
			checkInflate(t, c.file, Deflate)
		})
	}
}

func TestFaultsOfTheFraming(t *testing.T) {
	file, text := everyFeature()
	plain := gzipped(text)
	flipped := func(file []byte, at int, bits byte) []byte {
		b := slices.Clone(file)
		b[at] ^= bits
		return b
	}
	intoLastMember := member(plainHeader, blockOf([]token{{dist: 3, value: 3}}), text[len(text)-3:])
	for _, c := range []struct {
		name string
		file []byte
		want error
	}{
		{"not gzip", text, ErrCorrupt},
		{"method", flipped(plain, 2, 1), ErrCorrupt},
		{"reserved flag", flipped(plain, flagsAt, 0x20), ErrCorrupt},
		{"header CRC", flipped(file, 4, 1), ErrCorrupt},
		{"CRC", flipped(file, len(file)-8, 1), ErrChecksum},
		{"size", flipped(file, len(file)-1, 1), ErrChecksum},
		{"trailing byte", slices.Concat(file, []byte("\n")), ErrTrailing},
		{"member after zeros", slices.Concat(file, make([]byte, 1<<20), file), ErrTrailing},
		{"match into the member before", slices.Concat(file, intoLastMember), ErrCorrupt},
	} {
		s := NewStream(bytes.NewReader(c.file), io.Discard, Options{Concurrent: true})
		if err := eagerPace.drive(s, padMonths(text)); !errors.Is(err, c.want) || s.Finish() != err {
			t.Errorf("%s: got %v, and %v from Finish, want %v", c.name, err, s.Finish(), c.want)
		}
		s.Close()
	}
}

func TestErrorsOfTheSourcePassUnchanged(t *testing.T) {
	file, broken := gzipped(noise(testkit.Seeded(1), 500<<10)), errors.New("broken medium")
	for _, n := range []int{0, 5, 300 << 10, len(file) - 1, len(file)} {
		src := io.MultiReader(bytes.NewReader(file[:n]), iotest.ErrReader(broken))
		s := NewStream(iotest.DataErrReader(src), io.Discard, Options{Concurrent: true})
		if err := eagerPace.drive(s, nil); err != broken {
			t.Errorf("after %d bytes: got %v", n, err)
		}
		s.Close()
	}
}
