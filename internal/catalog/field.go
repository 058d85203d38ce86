package catalog

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/redate/redate/internal/vocabulary"
)

// field is a text that is awaited.
type field struct {
	*vocabulary.Reading
	into *string // of an identifier, a journal or an ISSN
}

// apply takes what one reading says of an element's record, or of its text.
func (c *state) apply(f *vocabulary.Found, frame *Frame, e *Element, opened *Opened) {
	r := c.record
	if r != nil {
		r.isKnown = r.isKnown || f.IsKnown && (!frame.IsCited || e.Term.Role.Is(vocabulary.Cited))
		if f.Model != (vocabulary.Marks{}) && !frame.IsCited {
			r.model = r.model.Or(f.Model)
		}
	}
	switch {
	case f.Field == vocabulary.NoField, f.Attr == "" && e.IsDate, opened.Date:
		return
	case f.Field == vocabulary.Date:
		if occasion := c.marksOfType(frame.Type).Occasion; f.NeedsType && (occasion == vocabulary.NoOccasion || occasion == vocabulary.Other) {
			return
		}
		if value := vocabulary.AttrValue(e.Attrs, f.Attr); f.Attr == "" || value != "" {
			opened.Date, opened.Text, opened.Value = true, f.Attr == "", value
		}
		return
	case r == nil, frame.IsCited, f.IsDirect && e.Depth-f.Depth != r.depth, f.Field == vocabulary.Type && !c.keepsAll:
		return
	}
	next := field{Reading: f.Reading}
	switch f.Field {
	case vocabulary.Identifier:
		next.into = r.identifier(cmp.Or(vocabulary.AttrValue(e.Attrs, f.SchemeAttr), f.Scheme))
	case vocabulary.Journal:
		next.into = r.journal.claim(f.Rank)
	case vocabulary.ISSN:
		next.into = r.issn.claim(f.Rank)
	default:
		next.into = &r.Type // only so that it is read
	}
	switch {
	case next.into == nil:
	case f.Attr != "":
		c.take(next, strings.TrimSpace(vocabulary.AttrValue(e.Attrs, f.Attr)))
	case opened.Text:
		c.fields = append(c.fields, next)
	default:
		c.fields, opened.Text = append(c.fields[:0], next), true
	}
}

// EndField takes the text, with single spaces, of an element that is no date.
func (c *state) EndField(text string) {
	for _, f := range c.fields {
		c.take(f, text)
	}
}

// TakePeriod returns the months or the season that the fields before a date have given, if any.
func (c *state) TakePeriod() (period string) {
	period, c.period = c.period, ""
	return period
}

func (c *state) take(f field, text string) {
	r := c.record
	if f.Value != nil {
		text = f.Value(text)
	}
	if text == "" {
		return
	}
	switch {
	case f.Field == vocabulary.AheadOfPrint:
		r.isAhead = true
	case f.Field == vocabulary.Period:
		c.period = bounded(strings.TrimPrefix(c.period+" - "+text, " - "))
	case f.Field == vocabulary.Version:
		if r.PMID == "" {
			r.Version, _ = strconv.Atoi(text) // zero if it is no number
		}
	case f.Field == vocabulary.Type:
		if len(r.Type) < 1<<10 && !slices.Contains(strings.Split(r.Type, "; "), text) {
			r.Type = strings.TrimPrefix(r.Type+"; "+bounded(text), "; ")
		}
	case f.Field == vocabulary.ISSN:
		r.issn = ranked{bounded(regularISSN(text)), f.Rank}
	case f.Field == vocabulary.Journal:
		r.journal = ranked{bounded(text), f.Rank}
	case f.into == &r.PMCID:
		*f.into = bounded(regularPMCID(text))
	case f.into == &r.DOI:
		if !strings.HasPrefix(text, "10.") {
			text = cmp.Or(vocabulary.BareDOI(text), text)
		}
		*f.into = bounded(strings.ToLower(text))
	default:
		*f.into = bounded(text)
	}
	c.bytes += len(text)
}

// regularPMCID returns "" for a text that is none. MEDLINE adds "[Available on 01/01/17]", and articles leave out "PMC".
func regularPMCID(text string) string {
	word, _, _ := strings.Cut(text, " ")
	digits, _, _ := strings.Cut(strings.TrimPrefix(strings.ToUpper(word), "PMC"), ".")
	if digits == "" || strings.Trim(digits, "0123456789") != "" {
		return ""
	}
	return "PMC" + digits
}

// regularISSN writes one as 1234-567X. A text that has other digits than the eight of an ISSN stays as it is.
func regularISSN(text string) string {
	if len(text) == len("1234-567X") && text[4] == '-' && text[8] != 'x' {
		return text
	}
	var digits []byte
	for i := range len(text) {
		if c := text[i]; '0' <= c && c <= '9' {
			digits = append(digits, c)
		} else if c|0x20 == 'x' && len(digits) == 7 {
			digits = append(digits, 'X')
		}
	}
	if len(digits) != 8 {
		return text
	}
	return string(digits[:4]) + "-" + string(digits[4:])
}

// ranked is the best text so far.
type ranked struct {
	text string
	rank uint8
}

// claim returns where a text of some rank goes, or nil.
func (r *ranked) claim(rank uint8) *string {
	if r.text != "" && r.rank <= rank {
		return nil
	}
	return &r.text
}
