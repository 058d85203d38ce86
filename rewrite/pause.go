package rewrite

import (
	"sort"

	"github.com/redate/redate/tokens"
)

const (
	maxPinned = 16 << 20

	// Changes wait while the stream is shorter than this, so that a signature at
	// the end of an ordinary document still finds it untouched.
	signatureWindow = 2 << 20

	// Changes wait for a date that began no further back than this, so that its
	// findings come in the order of their places.
	orderWindow = 256 << 10
)

// pause commits what is settled, and holds the rest, before the scanner reads on.
func (c *copier) pause(at int64) error {
	c.reach(c.scanner.Scanned() - tokens.MaxContext)
	c.scanner.SetDetail(c.wantsDetail())
	c.locateOpen()
	c.pausedAt = at

	pin := c.pin()
	switch {
	case c.signedAt != nil:
		c.queue.reset()
		pin = noPin
	case len(c.queue.items) > crowdedQueue:
		c.commit(pin)
	case at > signatureWindow:
		c.commit(min(pin, c.openSince(at-orderWindow)))
	}
	if at-pin > maxPinned || len(c.queue.items) > maxQueue {
		return &tokens.Error{Place: c.scanner.Place(), Reason: dateTooLong}
	}
	c.scanner.Pin(min(pin, c.queue.first()))
	if c.options.OnSettled != nil {
		c.options.OnSettled(c.scanner.Settle())
	}
	return nil
}

const dateTooLong = "hold limit: more than 16 MiB in one date"

// locateOpen settles the places of the open elements and parts, whose bytes the scanner may now drop.
func (c *copier) locateOpen() {
	first := sort.Search(len(c.open), func(i int) bool { return i > 0 && c.open[i].start.Start >= c.pausedAt })
	for i := first; i < len(c.open); i++ {
		c.locate(&c.open[i].node)
	}
	first = sort.Search(len(c.parts), func(i int) bool { return c.parts[i].start.Start >= c.pausedAt })
	for i := first; i < len(c.parts); i++ {
		c.locate(&c.parts[i].node)
	}
}

// openSince returns the start of the outermost open date or history that began after a position.
func (c *copier) openSince(position int64) int64 {
	since := int64(noPin)
	if i := sort.Search(len(c.dates), func(i int) bool { return c.dates[i].from > position }); i < len(c.dates) {
		since = c.dates[i].from
	}
	if c.history.depth > 0 && c.history.from > position {
		since = min(since, c.history.from)
	}
	return since
}
