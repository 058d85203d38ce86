package tokens

import (
	"encoding/binary"
	"errors"
	"io"
)

// utf16Stream stands between a window and its source and destination, so that the window holds UTF-8.
type utf16Stream struct {
	encoding utf16Encoding

	src     io.Reader
	raw     []byte // read from src
	decoded int    // how much of raw is handed on
	readErr error

	dst     io.Writer
	partial []byte // the start of a character that the last write has cut
	encoded []byte
}

// transcode makes the window read and write through its stream, beginning with the bytes that it has.
func (w *window) transcode(order binary.ByteOrder) {
	if w.spareUTF16 == nil {
		w.spareUTF16 = new(utf16Stream)
	}
	s := w.spareUTF16
	s.encoding, s.src, s.raw, s.readErr, s.dst = utf16Encoding{order == binary.BigEndian}, w.src, append(s.raw, w.buf...), w.readErr, w.dst
	w.utf16, w.src, w.buf, w.eof, w.readErr = s, s, w.buf[:0], false, nil
	if w.dst != nil {
		w.dst = s
	}
}

// reset keeps only the buffers.
func (s *utf16Stream) reset() {
	*s = utf16Stream{raw: reusable(s.raw), partial: reusable(s.partial), encoded: reusable(s.encoded)}
}

// Read needs room for nine bytes. It may return nothing while a character is incomplete.
func (s *utf16Stream) Read(p []byte) (int, error) {
	if len(s.raw)-s.decoded < surrogatePairLen && s.readErr == nil {
		s.fill()
	}
	rest := s.raw[s.decoded:]
	piece := rest[:min(len(rest), len(p)/3*2-1)]
	isLast := len(piece) == len(rest)
	wrote, read := s.encoding.decode(p, piece, isLast && s.readErr == io.EOF)
	s.decoded += read
	if isLast {
		return wrote, s.readErr
	}
	return wrote, nil
}

func (s *utf16Stream) fill() {
	rest := s.raw[s.decoded:]
	if cap(s.raw) < readSize {
		s.raw = make([]byte, readSize)
	}
	kept := copy(s.raw[:readSize], rest)
	n, err := s.src.Read(s.raw[kept:readSize])
	s.raw, s.decoded, s.readErr = s.raw[:kept+n], 0, err
}

var errCutCharacter = errors.New("an edit has cut a character of a UTF-16 document")

func (s *utf16Stream) Write(p []byte) (int, error) {
	text := p
	if len(s.partial) > 0 {
		s.partial = append(s.partial, p...)
		text = s.partial
	}
	s.encoded, text = s.encoding.appendEncoded(s.encoded[:0], text)
	if len(text) >= surrogatePairLen {
		return 0, errCutCharacter
	}
	s.partial = append(s.partial[:0], text...)
	_, err := s.dst.Write(s.encoded)
	return len(p), err
}

// endOutput reports a character that has not been completed.
func (s *utf16Stream) endOutput() error {
	if len(s.partial) > 0 {
		return errCutCharacter
	}
	return nil
}

// encode returns whole characters as the source would spell them.
func (s *utf16Stream) encode(text []byte) []byte {
	encoded, _ := s.encoding.appendEncoded(nil, text)
	return encoded
}
