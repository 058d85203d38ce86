package gzpatch

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
)

// records returns text that compresses like markup.
func records(r *rand.Rand, size int) []byte {
	words := make([]string, 2000)
	for i := range words {
		for range 2 + r.IntN(8) {
			words[i] += string(rune('a' + r.IntN(1+r.IntN(26))))
		}
	}
	var b []byte
	for len(b) < size {
		b = fmt.Appendf(b, "<record id=\"%d\">\n    <year>%d</year><month>%d</month>\n    <title>", r.IntN(1e6), 1990+r.IntN(30), 1+r.IntN(12))
		for range r.IntN(60) {
			b = append(append(b, words[r.IntN(1+r.IntN(len(words)))]...), ' ')
		}
		b = append(b, "</title>\n</record>\n"...)
	}
	return b[:size]
}

func noise(r *rand.Rand, size int) []byte {
	b := make([]byte, size)
	for i := range b {
		b[i] = byte(r.Uint32())
	}
	return b
}

// mixture returns records with stretches of noise, of short periods and of the longest distance.
func mixture(r *rand.Rand, size int) []byte {
	b := records(r, size)
	for range 6 {
		stretch := b[r.IntN(size+1):]
		stretch = stretch[:min(len(stretch), r.IntN(1+size/8))]
		pattern := noise(r, []int{1, 2, 7, 20, 40, window - 1, window, 1 << 17}[r.IntN(8)])
		for len(stretch) > 0 {
			stretch = stretch[copy(stretch, pattern):]
		}
	}
	return b
}

func deflated(text []byte, level int) []byte {
	var b bytes.Buffer
	z, _ := flate.NewWriter(&b, level)
	z.Write(text)
	z.Close()
	return b.Bytes()
}

const plainHeader = "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03"

func member(header string, blocks, text []byte) []byte {
	b := append([]byte(header), blocks...)
	for _, v := range []uint32{crc32.ChecksumIEEE(text), uint32(len(text))} {
		b = append(b, byte(v), byte(v>>8), byte(v>>16), byte(v>>24))
	}
	return b
}

func gzipped(text []byte) []byte { return member(plainHeader, deflated(text, 6), text) }

// oneBlock returns text as a single final block, which has codes only for what it uses.
func oneBlock(text []byte) []byte {
	src := newSource(bytes.NewReader(deflated(text, 4)), Deflate, false)
	defer src.release()
	var tokens []token
	for isLast := false; !isLast; {
		seg := src.next()
		for _, pt := range seg.parts {
			if pt.isBlock() {
				tokens = appendSteps(tokens, seg, &pt, 0, len(pt.matches)+1)
			}
		}
		isLast = seg.err != nil
		seg.release()
	}
	return blockOf(tokens)
}

func blockOf(tokens []token) []byte {
	var w bitWriter
	var e encoding
	e.fit(tokens)
	e.putHeader(&w, true)
	e.putTokens(&w, tokens)
	e.putEnd(&w)
	w.align()
	return w.buf
}

// readMembers is the standard library's reading of a gzip file, with zeros allowed at its end.
func readMembers(file []byte) (texts [][]byte, headers []gzip.Header, err error) {
	src := bytes.NewReader(file)
	for {
		z, err := gzip.NewReader(src)
		if err != nil {
			return nil, nil, err
		}
		z.Multistream(false)
		text, err := io.ReadAll(z)
		if err != nil {
			return nil, nil, err
		}
		texts, headers = append(texts, text), append(headers, z.Header)
		if len(bytes.TrimLeft(file[len(file)-src.Len():], "\x00")) == 0 {
			return texts, headers, nil
		}
	}
}

// standardText is the text that the standard library finds.
func standardText(file []byte, format Format) ([]byte, error) {
	if format == Deflate {
		return io.ReadAll(flate.NewReader(bytes.NewReader(file)))
	}
	texts, _, err := readMembers(file)
	return bytes.Join(texts, nil), err
}

func ownText(file []byte, o Options) ([]byte, error) {
	s := NewStream(bytes.NewReader(file), nil, o)
	defer s.Close()
	return io.ReadAll(s)
}
