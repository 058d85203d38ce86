package rewrite

import (
	"slices"
	"strings"

	"github.com/redate/redate/tokens"
)

func (c *copier) report(at int64, f Finding) {
	if c.signedAt == nil {
		c.queue.add(tokens.Span{Start: at, End: at}).finding = &f
	}
}

// edit queues one splice for each change, as narrow as that change allows.
func (c *copier) edit(e *edit) {
	if c.signedAt != nil {
		return
	}
	if e.attr != nil {
		from, to, _ := c.scanner.AttrValue(c.scanner.Raw(e.start), strings.TrimPrefix(e.attr.Space+":"+e.attr.Local, ":"))
		before := len(c.queue.texts)
		c.queue.texts = c.scanner.AppendText(c.queue.texts, e.text)
		c.splice(tokens.Span{Start: e.start.Start + int64(from), End: e.start.Start + int64(to)}, len(c.queue.texts)-before).change = e.textChange()
		return
	}
	var lead, trail []byte
	if e.edges != dropEdges {
		lead, trail = e.spill(c.scanner.Runes(c.scanner.Raw(e.content())))
	}
	joint := e.isJoint(lead)
	if len(lead) > 0 && !joint { // the start tag has splices of its own
		c.queue.texts = append(c.queue.texts, lead...)
		c.splice(tokens.Span{Start: e.start.Start, End: e.start.Start}, len(lead)).change = e.textChange()
	}
	if e.attrRule != "" && !joint {
		from, to, text := c.attrSplice(e)
		c.queue.texts = append(c.queue.texts, text...)
		c.splice(tokens.Span{Start: e.start.Start + int64(from), End: e.start.Start + int64(to)}, len(text)).change = e.attrChange()
	}
	if e.rule == "" {
		return
	}
	span, before := tokens.Span{Start: e.start.Start, End: e.end.End}, len(c.queue.texts)
	if !e.remove {
		span = c.appendElement(e, joint, lead, trail)
	}
	c.splice(span, len(c.queue.texts)-before).change = e.textChange()
}

func (n *node) content() tokens.Span { return tokens.Span{Start: n.start.End, End: n.end.Start} }

// splice queues the last n bytes of the queue's texts in place of a span.
func (c *copier) splice(span tokens.Span, n int) *item {
	it := c.queue.add(span)
	it.from, it.to = len(c.queue.texts)-n, len(c.queue.texts)
	return it
}

// attrSplice returns the text that an edit's attribute puts in place of a range of the start tag.
func (c *copier) attrSplice(e *edit) (from, to int, text []byte) {
	tag := c.scanner.Raw(e.start)
	if e.replacesAttr {
		from, to, _ = c.scanner.AttrValue(tag, e.attrName)
		return from, to, c.scanner.AppendText(nil, e.attrValue)
	}
	end := tokens.AttrEnd(tag)
	return end, end, []byte(" " + e.attrName + `="` + e.attrValue + `"`)
}

// appendElement appends an element's new text to the queue's texts, with those
// of its tags that change, and returns the span that they replace.
func (c *copier) appendElement(e *edit, withStart bool, lead, trail []byte) tokens.Span {
	s, text, span := &c.scanner, c.queue.texts, e.content()
	withEnd := e.rename != "" || len(trail) > 0
	startTag, endTag := s.Raw(e.start), s.Raw(e.end)
	if withStart && e.attrRule != "" {
		from, to, attr := c.attrSplice(e)
		startTag = slices.Concat(startTag[:from], attr, startTag[to:])
	}
	if len(endTag) == 0 { // <month/> needs an end tag to hold text
		open, closer := startTag[:len(startTag)-len("/>")], ">"
		if open[len(open)-1] == '/' { // a stray slash would close the element again
			closer = " >"
		}
		startTag, endTag = slices.Concat(open, []byte(closer)), tokens.EndTagFor(startTag)
		withEnd = true
		if !withStart {
			span.Start -= int64(len("/>"))
			text = append(text, closer...)
		}
	}
	if withStart {
		span.Start = e.start.Start
		text = appendTag(append(text, lead...), startTag, e.rename)
	}
	if e.keepText {
		text = append(text, s.Raw(e.content())...)
	} else {
		text = s.AppendText(text, e.text)
	}
	if withEnd {
		span.End = e.end.End
		text = append(appendTag(text, endTag, e.rename), trail...)
	}
	for _, next := range e.siblings {
		closer := tokens.AppendRenamed(nil, endTag, next.local)
		text = append(s.AppendText(append(append(text, '<'), closer[len("</"):]...), next.text), closer...)
	}
	c.queue.texts = text
	return span
}

func appendTag(dst, tag []byte, rename string) []byte {
	if rename == "" {
		return append(dst, tag...)
	}
	return tokens.AppendRenamed(dst, tag, rename)
}

// commit carries out and announces the items before a position.
func (c *copier) commit(before int64) {
	q := &c.queue
	q.sort()
	var change Change
	n, replaced := 0, int64(0)
	for ; n < len(q.items) && q.items[n].span.Start < before; n++ {
		it := &q.items[n]
		if it.finding != nil {
			c.deliverFinding(*it.finding)
			continue
		}
		if it.span.Start < replaced { // two rules want the same bytes, and the first has them
			continue
		}
		replaced = it.span.End
		it.change.fill(&change)
		text := q.texts[it.from:it.to]
		if c.options.Excerpts {
			change.Excerpt = c.excerpt(it.span, text)
		}
		change.Splice = c.scanner.Replace(it.span, text)
		c.deliverChange(&change)
	}
	q.drop(n)
}

func (c *copier) excerpt(span tokens.Span, text []byte) Excerpt {
	s := &c.scanner
	before, after := s.Around(span, tokens.MaxContext)
	const cut = "\ufffd" // what is left of a character at the excerpt's edge
	return Excerpt{
		Before: strings.TrimLeft(s.Decode(before), cut),
		Old:    clip(s.Decode(s.Raw(span))),
		New:    clip(s.Decode(text)),
		After:  strings.TrimRight(s.Decode(after), cut),
	}
}
