package tokens

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/redate/redate/internal/testkit"
)

var byteOrders = []binary.ByteOrder{binary.LittleEndian, binary.BigEndian}

func unitsAsBytes(order binary.ByteOrder, units []uint16) []byte {
	raw, _ := binary.Append(nil, order, units)
	return raw
}

// plainlyDecoded converts one character at a time, by package utf16.
func plainlyDecoded(order binary.ByteOrder, raw []byte) (text []byte) {
	units := make([]uint16, len(raw)/2)
	_, _ = binary.Decode(raw, order, units)
	for _, r := range utf16.Decode(units) {
		if unit := units[0]; r == utf8.RuneError { // itself, or a lone surrogate
			text = append(text, 0xe0|byte(unit>>12), 0x80|byte(unit>>6)&0x3f, 0x80|byte(unit)&0x3f)
		} else {
			text = utf8.AppendRune(text, r)
		}
		units = units[utf16.RuneLen(r):]
	}
	if len(raw)%2 == 1 {
		text = append(text, oddByte, 0x80|raw[len(raw)-1]>>4, 0x80|raw[len(raw)-1]&15)
	}
	return text
}

// checkTranscoding reads, measures and writes raw in pieces of a size.
func checkTranscoding(t *testing.T, order binary.ByteOrder, raw []byte, size int) {
	var written bytes.Buffer
	s := utf16Stream{encoding: utf16Encoding{order == binary.BigEndian}, src: testkit.Chunks(string(raw), size), dst: &written}
	var text []byte
	for p, err := make([]byte, 9+2*size), error(nil); err != io.EOF; {
		var n int
		n, err = s.Read(p)
		text = append(text, p[:n]...)
	}
	if want := plainlyDecoded(order, raw); !bytes.Equal(text, want) {
		t.Fatalf("%v %x in pieces of %d is read as %x, want %x", order, raw, size, text, want)
	}
	var length int64
	for piece := range slices.Chunk(text, size) {
		length += utf16Len(piece)
		_, err := s.Write(piece)
		testkit.Must(t, err)
	}
	testkit.Must(t, s.endOutput())
	if !bytes.Equal(written.Bytes(), raw) || length != int64(len(raw)) {
		t.Fatalf("%v %x in pieces of %d is written as %x, and measured as %d bytes", order, raw, size, written.Bytes(), length)
	}
}

func TestTranscodingAtEachPlaceInARunOfASCII(t *testing.T) {
	ascii := utf16.Encode([]rune("<a>The quick brown fox jumps over it</a>"))
	for _, order := range byteOrders {
		for _, odd := range [][]uint16{
			{0}, {0x7f}, {0x80}, {0x100}, {0x4100}, {0x7ff}, {0x800}, {0xd7ff}, {0xfffd}, {0xffff},
			{0xd800, 0xdc00}, {0xdbff, 0xdfff}, {0xd800}, {0xdc00}, {0xdc00, 0xd800}, {0xd800, 0xd800, 0xdc00},
		} {
			for at := range len(ascii) + 1 {
				raw := unitsAsBytes(order, slices.Concat(ascii[:at], odd, ascii[at:]))
				for _, size := range []int{1, 19, 200} {
					checkTranscoding(t, order, raw[:len(raw)-at%2], size)
				}
			}
		}
	}
}

func FuzzTranscoding(f *testing.F) {
	for _, order := range byteOrders {
		f.Add(unitsAsBytes(order, utf16.Encode([]rune("<month>März, 三月 or 𝒳</month> and a long run of plain letters"))), uint8(40))
	}
	f.Fuzz(func(t *testing.T, raw []byte, size uint8) {
		for _, order := range byteOrders {
			checkTranscoding(t, order, raw, 1+int(size))
		}
	})
}

func TestACutCharacterIsNotWritten(t *testing.T) {
	s := utf16Stream{dst: io.Discard}
	_, err := s.Write([]byte("a\xe4\xb8"))
	testkit.Must(t, err)
	testkit.Same(t, "the error at the end", s.endOutput(), errCutCharacter)
	_, err = s.Write([]byte("</a>"))
	testkit.Same(t, "the error of the next write", err, errCutCharacter)
}

// copyAll scans a document to its end.
func copyAll(s *Scanner, dst io.Writer, src io.Reader, interest *Interest) (err error) {
	for s.Reset(dst, src, interest, false); err == nil; {
		_, err = s.Next()
	}
	if err == io.EOF {
		return s.Finish()
	}
	return err
}

func TestAScannerIsReusedForUTF16WithoutAllocating(t *testing.T) {
	doc := inUTF16("<a>" + strings.Repeat("<b>三月 and März</b>\n", 20_000) + "</a>")
	s, interest, src := new(Scanner), NewInterest([]string{"day"}, nil), strings.NewReader("")
	err := copyAll(s, io.Discard, io.MultiReader(strings.NewReader(doc[:1001]), iotest.ErrReader(io.ErrClosedPipe)), interest)
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a failed read gave %v", err)
	}
	var written bytes.Buffer
	allocations := testing.AllocsPerRun(2, func() {
		src.Reset(doc)
		written.Reset()
		testkit.Must(t, copyAll(s, &written, src, interest))
	})
	if written.String() != doc || allocations > 2 {
		t.Errorf("the copy has %d of %d bytes or other ones, after %v allocations", written.Len(), len(doc), allocations)
	}
}
