package rewrite

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/tokens"
)

// An element that is not known as printed text may still be running text, as in
// <p>on <day>5.</day><month>3.</month>2011</p>. Nothing moves there, so a value stays if its letters or marks keep two numbers apart.

// flank is what stands on one side of a part, up to the first markup that is no part.
type flank struct {
	isPart, isDigit bool // what touches the part
	hasText         bool // beyond the parts that touch each other, the parent has text
}

// needs reports whether a value's outermost character keeps it apart from a number on this side.
// Parts with no mark between them are spaced by a stylesheet.
func (f flank) needs(edge rune) bool {
	return !unicode.IsDigit(edge) && (f.isDigit && !f.isPart || f.isPart && !unicode.IsLetter(edge))
}

// keepsNumbersApart reports such a month or day, which has just been read.
func (t *transformer) keepsNumbersApart(v *value, parent *element) bool {
	first, last := firstRune(v.text), lastRune(v.text)
	if parent.printed || v.node.attr != nil || unicode.IsDigit(first) && unicode.IsDigit(last) {
		return false
	}
	var floor int64
	if parent != &t.open[0] {
		floor = parent.start.End
	}
	before, after := t.flankBefore(v.start.Start, floor, &parent.scope), t.flankAfter(v.end.End, &parent.scope)
	return (before.hasText || after.hasText) && (before.needs(first) || after.needs(last))
}

func (t *transformer) flankBefore(start, floor int64, s *scope) (f flank) {
	for reader := (peeker{source: t.source, at: t.source.startBefore(start, floor, tokens.MaxLookBack)}); reader.at < start || reader.owesEnd; {
		switch token, found := reader.next(); {
		case !found:
			return flank{}
		case token.Kind == tokens.Text:
			last, _ := utf8.DecodeLastRune(token.Text)
			f = flank{isDigit: unicode.IsDigit(last), hasText: !isBlank(token.Text)}
		case !t.passPart(&reader, token, s, &f):
			f = flank{}
		}
	}
	return f
}

func (t *transformer) flankAfter(end int64, s *scope) (f flank) {
	reader := peeker{source: t.source, at: end}
	for range mostParts {
		token, found := reader.next()
		if found && token.Kind == tokens.Text {
			first, _ := utf8.DecodeRune(token.Text)
			f.isDigit, f.hasText = unicode.IsDigit(first), !isBlank(token.Text)
		}
		if !found || !t.passPart(&reader, token, s, &f) {
			break
		}
	}
	return f
}

// passPart reads on through the part that a token starts, and reports whether it is one with only text.
// A part that may be removed does not count in f, so that a second run decides as the first.
func (t *transformer) passPart(reader *peeker, start tokens.Peeked, s *scope, f *flank) bool {
	term := &t.table.Terms[start.Class]
	if start.Kind != tokens.Start || term.Part == noPart && !term.MayBeNamed {
		return false
	}
	text := t.peeked[:0]
	token, found := reader.next()
	for ; found && token.Kind == tokens.Text && len(text) <= longestReach; token, found = reader.next() {
		text = append(text, token.Text...)
	}
	t.peeked = text
	counts, isSure := len(text) > 0, false
	isDayOrMonth := term.Part == dayPart || term.Part == monthPart
	if isDayOrMonth {
		_, r := t.cache.read(term.Part, s, text)
		counts, isSure = r.Outcome != datetext.Placeholder, r.Outcome == datetext.Sure
	}
	if t.options.Fix != nil && !isSure {
		if fix, isListed := t.options.Fix(term.Part.Name(), clip(string(text))); isListed && fix != FixKeep {
			counts = fix != FixRemove || counts && !isDayOrMonth
		}
	}
	f.isPart = f.isPart || counts
	return found && token.Kind == tokens.End
}

func isBlank(text []byte) bool { return len(bytes.TrimLeft(text, " \t\r\n")) == 0 }
