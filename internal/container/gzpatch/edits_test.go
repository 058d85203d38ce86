package gzpatch

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container/edit"
)

func applied(text []byte, edits []edit.Edit) []byte {
	var b []byte
	pos := int64(0)
	for _, e := range edits {
		b = append(append(b, text[pos:e.Offset]...), e.New...)
		pos = e.End()
	}
	return append(b, text[pos:]...)
}

// edgesOf returns the offsets at which a file's blocks, members and segments end.
func edgesOf(file []byte, format Format) (edges []int) {
	src := newSource(bytes.NewReader(file), format, false)
	defer src.release()
	for isLast := false; !isLast; {
		seg := src.next()
		for _, pt := range seg.parts {
			if pt.isBlock() {
				edges = append(edges, int(seg.offset)+pt.to-window)
			}
		}
		isLast = seg.err != nil
		seg.release()
	}
	return edges
}

// randomEdits returns edits of many sizes and densities, often at an edge or a window away from one.
func randomEdits(r *rand.Rand, text []byte, edges []int) (edits []edit.Edit) {
	edges = append(edges[:len(edges):len(edges)], 0, len(text))
	var offsets []int
	for range r.IntN(12) {
		offsets = append(offsets, edges[r.IntN(len(edges))]+r.IntN(5)-2+window*(r.IntN(5)/2-1)*r.IntN(2))
	}
	for range r.IntN(3) {
		gap := 1 << (3 + r.IntN(14))
		for pos, n := r.IntN(len(text)+1), r.IntN(3000); n > 0 && pos <= len(text); n-- {
			offsets = append(offsets, pos)
			pos += r.IntN(gap)
		}
	}
	slices.Sort(offsets)
	largest := []int{2, 4, 4, 40, 400}[r.IntN(5)]
	size := func() int {
		if r.IntN(4*len(offsets)) == 0 {
			return r.IntN(1 << (10 + r.IntN(10)))
		}
		return r.IntN(largest)
	}
	isAlien, end := r.IntN(3) == 0, 0
	for _, offset := range offsets {
		if offset < end || offset > len(text) {
			continue
		}
		end = min(offset+size(), len(text))
		added := text[r.IntN(len(text)+1):]
		added = added[:min(len(added), size())]
		if isAlien {
			added = noise(r, size())
		}
		edits = append(edits, edit.Edit{Offset: int64(offset), Len: int64(end - offset), New: added})
	}
	return edits
}

func replace(offset, size int, text string) edit.Edit {
	return edit.Edit{Offset: int64(offset), Len: int64(size), New: []byte(text)}
}

// padMonths returns the edits that give the months of records two digits.
func padMonths(text []byte) (edits []edit.Edit) {
	const tag = "<month>"
	for pos, rest := 0, string(text); ; {
		i := strings.Index(rest[pos:], tag)
		if i < 0 {
			return edits
		}
		pos += i + len(tag)
		if pos+1 < len(rest) && rest[pos+1] == '<' {
			edits = append(edits, replace(pos, 1, "0"+rest[pos:pos+1]))
		}
	}
}
