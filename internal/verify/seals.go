package verify

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"iter"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/redate/redate/internal/fixity/checksum"
)

// shelf is a tree or an archive, in which a checksum file names others.
type shelf interface {
	// lines returns the test for the lines of a checksum file.
	lines(seal string) lineTest
	// payloadBytes returns those of the bag in a directory.
	payloadBytes(bag string) (int64, error)
	// bagEncoding returns what the bag in a directory declares, or nil.
	bagEncoding(bag string) (encoding.Encoding, error)
}

// lineTest reports whether a line's file is on the shelf, and whether the line is true of it.
type lineTest func(checksum.Line) (isThere, isTrue bool, err error)

// sealPair is a checksum file in both its forms.
type sealPair struct {
	member                string
	beforeName, afterName string // on their shelves
	beforeText, afterText *bufio.Reader
	before, after         shelf
	mayGrow               bool // it has a later backup, which answers for the lines that it has gained
}

// compareSeal holds a checksum file against its new form, line by line. Only sums, a name's
// compression and a bag's size may differ. A line must be true, unless it is as it was and was false then.
func (c *comparison) compareSeal(s sealPair) error {
	was, wasOrder := narrowed(s.beforeText)
	now, nowOrder := narrowed(s.afterText)
	if wasOrder != nowOrder {
		c.differ(Difference{Member: s.member, Kind: Bytes, Message: "the encoding differs"})
		return nil
	}
	decoder, err := s.decoder(nowOrder != nil)
	nextOld, stop := iter.Pull2(linesOf(was))
	defer stop()
	wasTrue, isTrue, n := s.before.lines(s.beforeName), s.after.lines(s.afterName), 0
	differ := func(kind Kind, message string) { c.differ(Difference{s.member, n, 1, kind, message}) }
	waiting, oldErr, hasMore := nextOld()
	for text, readErr := range linesOf(now) {
		if n, err = n+1, cmp.Or(err, readErr, oldErr); err != nil || c.hasEnough() {
			return err
		}
		old := waiting
		if text != old && !c.differsInSum(old, text) {
			if s.mayGrow {
				continue
			}
			differ(Bytes, "the line differs in more than a checksum")
		}
		waiting, oldErr, hasMore = nextOld()
		text, _ = decoder.String(text) // it replaces what is not valid
		old, _ = decoder.String(old)
		isNew, about := text != old, ""
		var holds, held bool
		if line, isLine := checksum.ParseLine(text); isLine {
			var isThere bool
			isThere, holds, err = isTrue(line)
			if !isThere && !isNew && err == nil {
				isThere, err = c.hasNamesake(line, isTrue)
			}
			if holds, about = holds || !isThere && !isNew, cmp.Or(line.Name(), "its file"); !holds && !isNew && err == nil {
				_, held, err = wasTrue(line)
			}
		} else if oxum, isOxum := checksum.ParseOxum(text); isOxum {
			before, beforeErr := s.before.payloadBytes(path.Dir(s.beforeName))
			after, afterErr := s.after.payloadBytes(path.Dir(s.afterName))
			holds, held, about, err = after == oxum.Bytes, before == oxum.Bytes, "the payload", cmp.Or(beforeErr, afterErr)
		}
		if about != "" && !holds && (isNew || held) && err == nil {
			differ(Seal, fmt.Sprintf("the line is not true of %s", about))
		}
	}
	if hasMore {
		n, err = n+1, cmp.Or(err, oldErr)
		differ(Bytes, "the line is gone")
	}
	return err
}

// hasNamesake reports whether a line's file is there under another codec, so that the line has missed its new name.
func (c *comparison) hasNamesake(line checksum.Line, test lineTest) (isThere bool, err error) {
	old := baseOf(line.Name())
	for _, name := range c.Namesakes(old) {
		if other, isLine := checksum.ParseLine(line.With(line.Sum(), checksum.Rename{Old: old, New: name})); isLine && !isThere && err == nil {
			isThere, _, err = test(other)
		}
	}
	return isThere, err
}

// decoder returns that of a bag's tag file. UTF-16 is decoded already.
func (s sealPair) decoder(isWide bool) (*encoding.Decoder, error) {
	var declared encoding.Encoding
	var err error
	if base := path.Base(s.afterName); !isWide && (checksum.IsBagManifest(base) || checksum.IsBagInfo(base)) {
		declared, err = s.after.bagEncoding(path.Dir(s.afterName))
	}
	return cmp.Or(declared, encoding.Nop).NewDecoder(), err
}

func linesOf(src io.Reader) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		_, err := checksum.EachLine(src, nil, func(text string) error {
			if !yield(text, nil) {
				return io.EOF
			}
			return nil
		})
		if err != nil && err != io.EOF {
			yield("", err)
		}
	}
}

// differsInSum reports two lines that differ only in a sum and its name's compression, or in a bag's size.
func (c *comparison) differsInSum(old, text string) bool {
	if was, isOxum := checksum.ParseOxum(old); isOxum {
		now, _ := checksum.ParseOxum(text)
		return was.With(now.Bytes) == text
	}
	was, wasLine := checksum.ParseLine(old)
	now, isLine := checksum.ParseLine(text)
	return wasLine && isLine && len(was.Sum()) == len(now.Sum()) && (was.Name() == now.Name() || slices.Contains(c.Namesakes(was.Name()), now.Name())) &&
		was.With(now.Sum(), checksum.Rename{Old: baseOf(was.Name()), New: baseOf(now.Name())}) == text
}

func baseOf(name string) string { return name[strings.LastIndexAny(name, `/\`)+1:] }

func sumsOf(src io.Reader, algorithms checksum.Set) (checksum.Sums, error) {
	var h checksum.Hasher
	h.Want(algorithms)
	c := chunks.Get().(*chunk)
	defer chunks.Put(c)
	_, err := io.CopyBuffer(&h, struct{ io.Reader }{src}, c.room[:])
	return h.Sums(), err
}
