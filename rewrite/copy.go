package rewrite

import (
	"cmp"
	"fmt"
	"io"
	"sync"

	"github.com/redate/redate/tokens"
)

// Copy copies XML from src to dst and regularizes its dates. Every other byte
// stays as it is, in the source's encoding. With a nil dst it only reports.
//
// For a document whose tags do not nest, or that is past a limit, the error is
// a [*tokens.Error]. dst has then been given the rest of src unchanged.
//
// A document with an XML signature is copied unchanged and gives one finding,
// unless the signature comes too late for that; see [ErrSigned].
func Copy(dst io.Writer, src io.Reader, options Options) (Stats, error) {
	c := newCopier(dst, src, options)
	defer c.release()
	var err error
	// A signature ends the rewrite, but OnDate wants the dates after it too.
	for err == nil && (c.signedAt == nil || options.wantsRows()) {
		err = c.scanToPause()
	}
	err = c.finish(err)
	err = cmp.Or(c.scanner.Finish(), err)
	return c.stats, err
}

var copiers = sync.Pool{New: func() any { return new(copier) }}

// copier drives the transformer from the scanner, and turns its edits into splices.
type copier struct {
	transformer
	scanner  tokens.Scanner
	interest *tokens.Interest
	queue    queue
	pausedAt int64      // whatever starts before this has its place already
	years    []loneYear // by the depth of the parent
}

// newCopier takes one from the pool, with its buffers and caches.
func newCopier(dst io.Writer, src io.Reader, options Options) *copier {
	c := copiers.Get().(*copier)
	c.transformer.reset(options, c)
	c.interest = interestOf(&options, c.table)
	c.scanner.Reset(dst, src, c.interest, options.Recover)
	c.queue.reset()
	c.pausedAt, c.years = 0, c.years[:0]
	return c
}

// release drops the caller's streams and callbacks, and returns c to the pool.
func (c *copier) release() {
	c.scanner.Reset(nil, nil, c.interest, false)
	c.options = Options{}
	copiers.Put(c)
}

// scanToPause handles the tokens of one read. It returns io.EOF after the last.
func (c *copier) scanToPause() error {
	s := &c.scanner
	for c.refusal == nil {
		kind, err := s.Next()
		switch kind {
		case tokens.Leaf:
			c.takeLeaf(s.Leaf())
		case tokens.Group:
			taken := c.takeGroup(s.Group())
			if !taken {
				s.Reveal()
			}
		case tokens.Start:
			wasSigned := c.signedAt != nil
			c.takeStart()
			if c.signedAt != nil && !wasSigned {
				return nil
			}
		case tokens.End:
			c.end(s.Span())
		case tokens.Text:
			c.charData(s.CharData())
		case tokens.Directive:
			isDoctype := c.directive(s.Directive())
			if isDoctype {
				s.ShowNext() // so that a document without dates still uses up its DOCTYPE
			}
		case tokens.Comment, tokens.ProcInst:
			c.noteMarkup()
		case tokens.Damage:
			c.damage(s.Span().Start, s.Damage())
		case tokens.Pause:
			return c.pause(s.Span().Start)
		default:
			return err
		}
		s.SetDetail(c.wantsDetail())
		s.SetNarrow(narrowingOf(c.top()))
	}
	return c.refusal
}

func (c *copier) takeLeaf(leaf *tokens.LeafElement) {
	if !leaf.Hidden {
		c.leaf(leaf)
		return
	}
	taken := c.takeLoneYear(leaf)
	if !taken {
		c.scanner.Reveal()
	}
}

func (c *copier) takeStart() {
	s := &c.scanner
	tag, span := s.StartElement(), s.Span()
	var place tokens.Place
	if span.Start < c.pausedAt {
		place = s.Place()
	}
	depth := len(c.open)
	c.start(tag, s.Class(), span, place)
	if depth < len(c.years) && c.years[depth].parent == span {
		c.adoptLoneYear(c.years[depth])
	}
}

func (c *copier) locate(n *node) {
	if n.place.Line == 0 {
		n.place = c.scanner.PlaceOf(n.start.Start)
	}
}

func (c *copier) peek(at int64) (tokens.Peeked, bool) { return c.scanner.Peek(at) }

func (c *copier) startBefore(token, floor int64, reach int) int64 {
	return c.scanner.StartBefore(token, floor, reach)
}

// finish gives out what still waits once the scan has ended with err, and returns the stream's error.
func (c *copier) finish(err error) error {
	if err == io.EOF {
		err = nil
	}
	c.releaseFindings(0, "")
	if c.signedAt == nil {
		c.commit(noPin)
	}
	if c.options.wantsRows() {
		c.rows.Flush()
	}
	for i, n := range c.changes {
		if n > 0 {
			count(&c.stats.Changes, rules[i], n)
		}
	}
	if c.signedAt != nil {
		return cmp.Or(c.leaveSigned(), err)
	}
	return err
}

func (c *copier) leaveSigned() error {
	if len(c.stats.Changes) > 0 {
		return fmt.Errorf("%w: %w", &tokens.Error{Place: *c.signedAt, Reason: "signed"}, ErrSigned)
	}
	c.stats.RegularAfter, c.stats.Readable, c.stats.Mendable = c.stats.RegularBefore, c.stats.ReadableBefore, nil
	c.stats.Cited.Readable = c.stats.Cited.ReadableBefore
	if f, isFinding := c.options.SignedFinding(*c.signedAt); isFinding {
		c.deliverFinding(f)
	}
	return nil
}
