package verify

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"iter"
	"path"
	"slices"

	"github.com/redate/redate/internal/fixity/paths"
)

// comparison is the work on one pair of files.
type comparison struct {
	*Config
	*Result
	beforeName string
}

// mostDifferences is how many are listed for one file.
const mostDifferences = 100

func (c *comparison) hasEnough() bool { return len(c.Differences) >= mostDifferences }

func (c *comparison) differ(d Difference) {
	if !c.hasEnough() {
		c.Differences = append(c.Differences, d)
	}
}

// side is a file or a member, as it is stored.
type side struct {
	src   io.Reader
	whole *io.SectionReader // nil for a member
	sum   hash.Hash
}

func newSide(src io.Reader, whole *io.SectionReader) *side {
	sum := sha256.New()
	return &side{io.TeeReader(src, sum), whole, sum}
}

// pair is a file or a member in both its forms.
type pair struct {
	name, member  string // member is empty for a file
	isNamed       bool   // the user has named it, so it is a document under any name
	before, after *side
	seals         *seals // of its tree or its archive
	depth         int
}

const deepestArchive = 8

// compare reads both sides to their ends. What cannot be unpacked passes only if the stored bytes are equal.
func (c *comparison) compare(p pair) error {
	known := len(c.Differences)
	err := c.compareContents(p)
	_, beforeErr := io.Copy(io.Discard, p.before.src)
	_, afterErr := io.Copy(io.Discard, p.after.src)
	if err != nil {
		c.Differences = c.Differences[:known] // they may follow from the fault
	}
	if bytes.Equal(p.before.sum.Sum(nil), p.after.sum.Sum(nil)) {
		err = nil
	}
	return cmp.Or(beforeErr, afterErr, err)
}

func (c *comparison) compareContents(p pair) error {
	before, beforeErr := unpack(p.before.src)
	defer before.close()
	after, afterErr := unpack(p.after.src)
	defer after.close()
	if err := cmp.Or(beforeErr, afterErr); err != nil {
		return err
	}
	switch format := before.format(); {
	case format != noArchive && format == after.format() && p.depth < deepestArchive:
		return c.archives(p, format, before, after)
	case c.IsSeal(p.name) && !p.isNamed:
		return p.seals.compare(p, before, after)
	case p.isNamed || c.IsDocument(p.name):
		return c.documents(p.member, before.Reader, after.Reader)
	}
	for at := 0; ; {
		x, beforeErr := before.Peek(bufferSize)
		y, afterErr := after.Peek(bufferSize)
		same := 0
		for same < min(len(x), len(y)) && x[same] == y[same] {
			same++
		}
		for _, err := range []error{beforeErr, afterErr} {
			if err != nil && err != io.EOF {
				return err
			}
		}
		if at += same; same < max(len(x), len(y)) {
			c.differ(Difference{Member: p.member, Kind: Bytes, Message: fmt.Sprintf("it is no XML document, and differs at byte %d", at+1)})
		}
		if same < bufferSize {
			return nil
		}
		_, _ = before.Discard(same) // both have been peeked
		_, _ = after.Discard(same)
	}
}

// archive gives the members of an archive, as often as it is asked.
type archive func() iter.Seq2[member, error]

// openArchive reads a tar in a file as a stream the first time. Anything else that is no plain file goes through a temporary one.
func openArchive(f format, s *side, text content) (members archive, end func(), err error) {
	whole, end := s.whole, func() {}
	if whole == nil || f == zipArchive && text.isCompressed {
		if whole, end, err = spool(text); err != nil {
			return nil, end, err
		}
	}
	isFirst := whole == s.whole
	return func() iter.Seq2[member, error] {
		if f == zipArchive {
			return zipMembers(whole)
		} else if isFirst {
			isFirst = false
			return tarMembers(text)
		}
		return func(yield func(member, error) bool) {
			again, err := unpack(io.NewSectionReader(whole, 0, whole.Size()))
			defer again.close()
			if err != nil {
				yield(member{}, err)
				return
			}
			tarMembers(again)(yield)
		}
	}, end, nil
}

// archives compares two archives member by member, in their order.
func (c *comparison) archives(p pair, f format, beforeText, afterText content) error {
	before, endBefore, beforeErr := openArchive(f, p.before, beforeText)
	defer endBefore()
	after, endAfter, afterErr := openArchive(f, p.after, afterText)
	defer endAfter()
	if err := cmp.Or(beforeErr, afterErr); err != nil {
		return err
	}
	inside := func(name string) string {
		if p.member == "" {
			return name
		}
		return p.member + ":" + name
	}
	sealed := &seals{comparison: c}
	var files paths.Listed
	next, stop := iter.Pull2(after())
	defer stop()
	for was, err := range before() {
		now, afterErr, _ := next()
		switch {
		case err != nil || afterErr != nil:
			return cmp.Or(err, afterErr)
		case was.name != now.name && was.name == "":
			c.differ(Difference{Member: inside(now.name), Kind: Extra, Message: "the archive did not have this member"})
			return nil
		case was.name != now.name:
			c.differ(Difference{Member: inside(was.name), Kind: Missing, Message: "the member is gone, or is out of its place"})
			return nil
		case was.header != now.header:
			c.differ(Difference{Member: inside(was.name), Kind: Bytes, Message: "its header differs in more than the size"})
		}
		if files = append(files, paths.Key(rooted(was.name))); was.link != "" {
			continue
		}
		members := pair{name: path.Clean(was.name), member: inside(was.name), before: newSide(was.data, nil), after: newSide(now.data, nil), seals: sealed, depth: p.depth + 1}
		if err := c.compare(members); err != nil {
			return errors.New(was.name + ": " + err.Error())
		}
	}
	slices.Sort(files)
	sealed.before, sealed.after = listedArchive{before, files}, listedArchive{after, files}
	return sealed.check()
}
