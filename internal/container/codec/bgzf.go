package codec

import (
	"encoding/binary"
	"io"
)

// BGZF is gzip in members whose headers give their sizes. An empty member ends the file.
const (
	bgzfMagic     = gzipMagic + "\x08\x04"
	bgzfField     = "\x06\x00BC\x02\x00" // the extra field, up to the member's size less one
	bgzfFieldAt   = 10
	bgzfHeaderLen = bgzfFieldAt + len(bgzfField) + 2
	emptyBGZFLen  = 28
)

var errNoBGZFEnd = Error("the gzip data is cut off: it is BGZF, and lacks the empty block that ends such a file")

// bgzfWatcher passes gzip data on, and notices a BGZF file that is cut between
// members, which as plain gzip would be whole.
type bgzfWatcher struct {
	src     io.Reader
	header  []byte // as much of a member's header as has passed
	skip    int    // the bytes up to the next header
	wantEnd bool   // the last member is BGZF, and not the empty one
	done    bool   // what follows is no BGZF
}

func (w *bgzfWatcher) Read(p []byte) (int, error) {
	n, err := w.src.Read(p)
	for rest := p[:n]; len(rest) > 0 && !w.done; {
		skipped := min(w.skip, len(rest))
		w.skip, rest = w.skip-skipped, rest[skipped:]
		taken := min(bgzfHeaderLen-len(w.header), len(rest))
		w.header, rest = append(w.header, rest[:taken]...), rest[taken:]
		if len(w.header) == bgzfHeaderLen {
			w.readHeader()
		}
	}
	if err == io.EOF && w.wantEnd && w.skip == 0 {
		err = errNoBGZFEnd
	}
	return n, err
}

func (w *bgzfWatcher) readHeader() {
	h := w.header
	size := int(binary.LittleEndian.Uint16(h[bgzfHeaderLen-2:])) + 1
	if BeginsLike(h, bgzfMagic) && BeginsLike(h[bgzfFieldAt:], bgzfField) && size > bgzfHeaderLen {
		w.header, w.skip, w.wantEnd = h[:0], size-bgzfHeaderLen, size != emptyBGZFLen
		return
	}
	w.done = true
	w.wantEnd = w.wantEnd && IsZero(h) // zeros are padding, but a plain gzip member is an end of its own
}
