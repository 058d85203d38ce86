package verify

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"github.com/redate/redate/internal/datetext"
)

// element is an open element of the new document, with what it has said of a date so far.
type element struct {
	local, lang         string
	isHolder, isPrinted bool

	parts  []item // the first few, also from the dates that are nested in a holder
	text   string // of a holder, with its parts
	newISO []item // its own start tag or its year's, if they have gained the attribute
}

const mostParts, deepest = 16, 100_000

func isAmong(local string, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return len(local) == len(name) && strings.EqualFold(local, name) })
}

// isHolder reports an element that holds one date, as parts or as free text.
func isHolder(local string) bool {
	return isAmong(local, "date", "pub-date", "string-date", "date-in-citation", "conf-date", "access-date")
}

// isPrinted reports an element whose inside readers see as it is typed.
func isPrinted(local string) bool {
	return isAmong(local, "mixed-citation", "citation", "string-date", "date-in-citation", "conf-date", "access-date", "time-stamp", "std", "product", "related-article", "related-object")
}

func (d *document) top() *element { return &d.open[len(d.open)-1] }

// reader reads names in the language of an item.
func (d *document) reader(it *item) datetext.Reader {
	lang, _ := attribute(it, "xml", "lang")
	own := datetext.Context{Lang: cmp.Or(lang, d.top().lang, d.Lang), Own: d.Spellings}
	return datetext.Reader{Order: d.Order, Month: func(word string) datetext.Reading {
		reading := own.Month(word)
		if reading.Outcome == datetext.Unknown || reading.Outcome == datetext.Ambiguous { // a citation may be in another language
			return datetext.Context{Lang: d.Lang, Likely: own.Lang, Own: d.Spellings}.Month(word)
		}
		return reading
	}}
}

// hear adds raw text to the holder that is open.
func (d *document) hear(raw string) {
	if e := d.top(); e.isHolder && raw != "" && len(e.text) < 4*datetext.LongestText {
		e.text += d.after.text(raw)
	}
}

// follow keeps the open elements in step with the new document.
func (d *document) follow(it *item) {
	switch token := it.token.(type) {
	case xml.CharData:
		d.hear(it.tag)
	case xml.EndElement: // it closes the nearest element of its name, as under --recover
		for i := len(d.open) - 1; i > 0 && i > len(d.open)-1000; i-- {
			if d.open[i].local == token.Name.Local {
				for len(d.open) > i {
					d.pop()
				}
				break
			}
		}
	case xml.StartElement:
		parent := d.top()
		if it.part == noPart && len(d.open) < deepest {
			lang, _ := attribute(it, "xml", "lang")
			local := token.Name.Local
			d.open = append(d.open, element{
				local: local, lang: cmp.Or(lang, parent.lang), isHolder: parent.isHolder || isHolder(local), isPrinted: parent.isPrinted || isPrinted(local),
			})
		} else if it.part != noPart && len(parent.parts) < mostParts {
			parent.parts = append(parent.parts, *it)
			d.hear(" " + d.spelled(it) + " ")
		}
		if d.newISO != nil {
			d.top().newISO, d.newISO = append(d.top().newISO, *d.newISO), nil
		}
		if it.isEmpty && it.part == noPart && len(d.open) > 1 {
			d.pop()
		}
	}
}

// spelled gives a month by its name, so that no reader takes it for a day.
func (d *document) spelled(it *item) string {
	if it.part == monthPart && d.top().isHolder {
		if r := d.read(it, d.after.text(it.inner)); r.Outcome == datetext.Sure {
			return datetext.Abbreviation(r.Value)
		}
	}
	return it.inner
}

// pop ends an element. An attribute that it has gained must state what its date says.
func (d *document) pop() {
	e := d.top()
	for _, it := range e.newISO {
		iso, _ := attribute(&it, "", isoAttr)
		if !d.says(e, &it, iso) {
			d.differInDate(&it, "%s has gained "+isoAttr+"=%[3]q, which its date%[2]s does not say", "", iso)
		}
	}
	d.open = d.open[:len(d.open)-1]
	if len(d.open) > 0 && d.top().isHolder && len(d.top().text) < 4*datetext.LongestText && len(d.top().parts) < mostParts {
		d.top().text, d.top().parts = d.top().text+e.text, append(d.top().parts, e.parts...)
	}
}

// says reports whether an element's parts or its text state every part of an ISO date, and its parts none against it.
func (d *document) says(e *element, it *item, iso string) bool {
	date, valid := datetext.ISO(iso)
	if !valid || date.String() != iso {
		return false
	}
	var parts datetext.Parts
	for _, p := range slices.Backward(e.parts) {
		d.addPart(&parts, &p)
	}
	reader := d.reader(it)
	tagged := reader.Parts(parts).Shared()
	return !date.Contradicts(tagged) && slices.ContainsFunc(
		[]datetext.Date{tagged, reader.Text(e.text).Shared(), reader.Text(parts.Year.Text).Shared()},
		func(said datetext.Date) bool {
			return said.Year == date.Year && (date.Month == 0 || said.Month == date.Month) && (date.Day == 0 || said.Day == date.Day)
		})
}

func (d *document) addPart(parts *datetext.Parts, it *item) {
	text := d.after.text(it.inner)
	switch p := (datetext.Part{Present: true, Text: text, Reading: d.read(it, text)}); it.part {
	case dayPart:
		parts.Day = p
	case monthPart:
		parts.Month = p
	case seasonPart:
		parts.Season = p
	case yearPart:
		parts.Year = datetext.Part{Present: true, Text: text}
	}
}
