package verify

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// row is some parts that touch each other outside printed text. If their parent has text beside them, readers see them.
type row struct {
	isOpen, hasText bool
	last            rowEnd
	joinedAt        place // where two numbers that were apart now touch; or zero
}

// rowEnd is one end of a part or of a gap.
type rowEnd struct {
	isPart, isDigit bool
	lost            rune // the letter or the mark in whose place a part now has a digit; or 0
}

// joins reports whether e has lost what kept it apart from other. Between two parts only a mark does that.
func (e rowEnd) joins(other rowEnd) bool {
	return e.lost != 0 && other.isDigit && !(other.isPart && unicode.IsLetter(e.lost))
}

// followRow takes a part, or the item after one.
func (d *document) followRow(it *item, edit *change) {
	r := &d.row
	if gap := it.gap(); len(gap) > 0 && d.section == noSection {
		hasText := len(bytes.TrimLeft(gap, " \t\r\n")) > 0
		if r.last.joins(rowEnd{isDigit: ends(gap).first}) {
			r.joinedAt = d.at
		}
		d.endRow(hasText)
		r.hasText, r.last = hasText, rowEnd{isDigit: ends(gap).last}
	}
	if it.part() == 0 || d.top().inside&printed != 0 {
		d.endRow(false)
		return
	}
	now := ends(it.inner())
	if d.isJunk(it) {
		now = digitEnds{}
	}
	first, last := rowEnd{isPart: true, isDigit: now.first}, rowEnd{isPart: true, isDigit: now.last}
	if edit != nil && edit.isRewritten && !edit.isFixed && edit.was.part()&(day|month) != 0 {
		if now.first && !edit.oldEnds.first {
			first.lost, _ = utf8.DecodeRuneInString(edit.meant)
		}
		if now.last && !edit.oldEnds.last {
			last.lost, _ = utf8.DecodeLastRuneInString(edit.meant)
		}
	}
	if r.last.joins(first) || first.joins(r.last) {
		r.joinedAt = d.at
	}
	r.isOpen, r.last = true, last
}

// isJunk reports a part that is no number to keep apart: it is zeros, or a person would remove it.
func (d *document) isJunk(it *item) bool {
	if isZero := len(bytes.Trim(it.inner(), "0. \t\r\n")) == 0; isZero || d.fix == nil {
		return isZero
	}
	fix, _ := d.fixFor(it, d.decode(it.inner()))
	return fix == "remove"
}

func (d *document) endRow(hasText bool) {
	if d.row.joinedAt != (place{}) && (hasText || d.row.hasText) {
		d.differInDate(d.row.joinedAt, runTogether)
	}
	d.row = row{}
}
