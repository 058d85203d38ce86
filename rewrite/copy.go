package rewrite

import (
	"fmt"
	"io"
	"sync"

	"github.com/redate/redate/tokens"
)

const (
	maxHold = 16 << 20

	// Changes wait while the stream is shorter than this, so that a signature at
	// the end of an ordinary document still finds it untouched.
	signatureWindow = 2 << 20

	// Changes wait for a date that began no further back than this, so that its
	// findings come in the order of their places.
	orderWindow = 256 << 10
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
	c := copiers.Get().(*copier)
	defer copiers.Put(c)
	interest := interestOf(options)
	c.scanner.Reset(dst, src, interest, options.Recover)
	c.transformer.reset(options, c)
	c.queue.reset()

	err := c.run()
	if c.signedAt != nil {
		err = c.leaveSigned()
	} else {
		c.commit(noHold)
	}
	if finishErr := c.scanner.Finish(); finishErr != nil {
		err = finishErr
	}
	c.scanner.Reset(nil, nil, interest, false)
	c.options = Options{}
	return c.stats, err
}

var copiers = sync.Pool{New: func() any { return new(copier) }}

// copier drives the transformer from the scanner, and turns its edits into splices.
type copier struct {
	transformer
	scanner tokens.Scanner
	queue   queue
}

func (c *copier) place() tokens.Place { return c.scanner.Place() }

func (c *copier) run() error {
	s := &c.scanner
	for c.signedAt == nil {
		kind, err := s.Next()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		switch kind {
		case tokens.Start:
			c.start(s.StartElement(), s.Span())
		case tokens.End:
			if year, found := s.Note(); found {
				c.plainYear(year)
			}
			c.end(s.Span())
		case tokens.Text:
			c.charData(s.CharData())
		case tokens.Directive:
			c.directive(s.Directive())
		case tokens.Comment, tokens.ProcInst:
			c.aside()
		case tokens.Damage:
			c.damage(s.Span().Start, s.Damage())
		case tokens.Pause:
			if err := c.pause(s.Span().Start); err != nil {
				return err
			}
		}
		s.SetDetail(c.wantsDetail())
	}
	return nil
}

// pause commits what is settled, and holds the rest, before the scanner reads on.
func (c *copier) pause(at int64) error {
	hold := c.hold()
	if crowded := len(c.queue.items) > crowdedQueue; crowded {
		c.commit(hold)
	} else if at > signatureWindow {
		c.commit(min(hold, c.openSince(at-orderWindow)))
	}
	if at-hold > maxHold || len(c.queue.items) > maxQueue {
		return &tokens.Error{Place: c.scanner.Place(), Reason: holdLimit}
	}
	hold = min(hold, c.queue.first())
	c.scanner.Hold(hold)
	if c.options.OnSettled != nil {
		c.options.OnSettled(c.scanner.Settle())
	}
	return nil
}

const holdLimit = "hold limit: more than 16 MiB held for one date"

func (c *copier) leaveSigned() error {
	if len(c.stats.Changes) > 0 {
		return fmt.Errorf("%w: %w", &tokens.Error{Place: *c.signedAt, Reason: "signed"}, ErrSigned)
	}
	c.queue.reset()
	c.stats.RegularAfter = c.stats.RegularBefore
	c.deliverFinding(Finding{Place: *c.signedAt, Kind: Signed, Element: "Signature", Message: "a rewrite would break the XML signature, so the document is left as it is"})
	return nil
}
