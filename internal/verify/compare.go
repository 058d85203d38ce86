package verify

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"sync"

	"github.com/redate/redate/internal/spool"
)

// comparison is the work on one pair of files.
type comparison struct {
	*Config
	*Result
	beforeName string
	idle       *sync.Pool // of documents, with their buffers and caches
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
	src        io.Reader
	size       int64
	isInflated bool // src is a zip's member

	// A file has these, and a member does not.
	again func() io.Reader
	whole *io.SectionReader
}

// pair is a file or a member in both its forms.
type pair struct {
	name, member  string // member is empty for a file
	isNamed       bool   // the user has named it, so it is a document under any name
	before, after *side
	seals         sealTaker // of its tree or its archive
	depth         int
}

// sealTaker takes a checksum file in both its forms.
type sealTaker func(p pair, before, after *content) error

const deepestArchive = 8

// compare settles equal bytes without a look at what they hold. Only the lines of a checksum file may have become false meanwhile.
func (c *comparison) compare(p pair) (isSame bool, err error) {
	known, isSeal := len(c.Differences), c.IsSeal(p.name) && !p.isNamed
	if p.before.size == p.after.size {
		var replay spool.Buffer
		defer replay.Close()
		if isSame, err = c.compareStored(p, &replay, isSeal); err != nil || isSame && !isSeal || len(c.Differences) > known {
			return isSame, err
		}
	}
	if err = c.compareContents(p, isSeal); err != nil {
		c.Differences = c.Differences[:known] // they may follow from the fault
	}
	return isSame, err
}

// compareStored reads both sides up to their first difference, and then rewinds them. What a member has given by then waits in replay.
func (c *comparison) compareStored(p pair, replay *spool.Buffer, isSeal bool) (isSame bool, err error) {
	if p.before.again != nil {
		_, isSame, err = sameBytes(p.before.src, p.after.src, io.Discard, nil)
		if !isSame || isSeal {
			p.before.src, p.after.src = p.before.again(), p.after.again()
		}
		return isSame, err
	} else if !isSeal && !c.IsDocument(p.name) {
		return c.compareBytes(p, p.before.src, p.after.src)
	}
	replay.Limit = 1 << 20
	var unequal [2][]byte
	_, isSame, err = sameBytes(p.before.src, p.after.src, replay, &unequal)
	for i, s := range []*side{p.before, p.after} {
		s.src = io.MultiReader(io.NewSectionReader(replay, 0, replay.Len()), bytes.NewReader(unequal[i]), s.src)
	}
	return isSame, err
}

// sameBytes returns how many bytes two readers share. It copies whole chunks of those to shared, and leaves in unequal, if that is not nil, what else it has read.
func sameBytes(a, b io.Reader, shared io.Writer, unequal *[2][]byte) (length int64, isSame bool, err error) {
	x, y := chunks.Get().(*chunk), chunks.Get().(*chunk)
	defer chunks.Put(x)
	defer chunks.Put(y)
	for {
		x.fill(a)
		y.fill(b)
		for _, err := range []error{x.err, y.err} {
			if err != nil && err != io.EOF {
				return length, false, err
			}
		}
		if !bytes.Equal(x.rest, y.rest) {
			if unequal != nil {
				*unequal = [2][]byte{bytes.Clone(x.rest), bytes.Clone(y.rest)}
			}
			return length + int64(commonLength(x.rest, y.rest)), false, nil
		}
		length += int64(len(x.rest))
		if _, err := shared.Write(x.rest); err != nil || len(x.rest) < len(x.room) {
			return length, err == nil, err
		}
	}
}

func (c *comparison) compareBytes(p pair, before, after io.Reader) (isSame bool, err error) {
	length, isSame, err := sameBytes(before, after, io.Discard, nil)
	if !isSame && err == nil {
		c.differ(Difference{Member: p.member, Kind: Bytes, Message: fmt.Sprintf("it is no XML document, and differs at byte %d", length+1)})
	}
	return isSame, err
}

func (c *comparison) compareContents(p pair, isSeal bool) error {
	before, beforeErr := unpack(p.before)
	defer before.close()
	after, afterErr := unpack(p.after)
	defer after.close()
	if err := cmp.Or(beforeErr, afterErr); err != nil {
		return err
	}
	switch format := formatOf(p.name, before); {
	case format != noArchive && format == formatOf(p.name, after) && p.depth < deepestArchive:
		return c.archives(p, format, before, after)
	case isSeal:
		return p.seals(p, before, after)
	case p.isNamed || c.IsDocument(p.name):
		return c.documents(p.member, before.Reader, after.Reader)
	}
	_, err := c.compareBytes(p, before, after)
	return err
}
