package verify

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/redate/redate/internal/datetext"
)

// part says which part of a date an element is.
type part uint8

const (
	noPart part = iota
	dayPart
	monthPart
	seasonPart
	yearPart
	medlinePart
)

var partNames = [...]string{"", "day", "month", "season", "year", "medlinedate"}

func partNamed(local string) part {
	for p, name := range partNames {
		if len(local) == len(name) && strings.EqualFold(local, name) {
			return part(p)
		}
	}
	return noPart
}

// read returns what the text of a part means.
func (d *document) read(it *item, text string) datetext.Reading {
	if it.part == dayPart {
		return datetext.Day(text)
	}
	return d.reader(it).Month(text)
}

// mayGo reports a part that says nothing, or that a person has struck out, unless it has only been rewritten.
func (d *document) mayGo(was, now *item) bool {
	text := d.before.text(was.inner)
	if fix, found := d.fixFor(nameOf(was).Local, text); found {
		return fix == "remove"
	}
	return was.part <= monthPart && d.read(was, text).Outcome == datetext.Placeholder
}

// comparePart holds a day, a month, a season or a year against its new form.
func (d *document) comparePart(was, now *item) {
	old, text := d.before.text(was.inner), d.after.text(now.inner)
	fix, isFixed := d.fixFor(nameOf(was).Local, old)
	if was.inner != now.inner || was.part != now.part {
		d.Changes++
		if !d.meansTheSame(was, now, old, text) && !(isFixed && d.meansTheSame(was, now, fix, text)) {
			d.differInDate(now, "%s %q has become %q, which means something else", old, text)
		}
	}
	// Apart from its name and one attribute, the markup stays.
	a, b := *was, *now
	if was.part != now.part {
		a.tag, a.stop = renamed(a.tag, was, now), renamed(a.stop, was, now)
	}
	if a.isEmpty && !b.isEmpty {
		a.tag, a.stop = strings.TrimSuffix(a.tag, "/>")+">", b.stop
	}
	if a.stop != b.stop || a.tag != b.tag && !d.differsInAttribute(&a, &b) {
		d.differAt(now, now.gap, was.markup(), now.markup())
	}
}

func renamed(tag string, was, now *item) string {
	at := strings.LastIndex(tag[:min(len(tag), len(nameOf(was).Space)+len(nameOf(was).Local)+3)], nameOf(was).Local)
	if at < 0 {
		return tag
	}
	return tag[:at] + nameOf(now).Local + tag[at+len(nameOf(was).Local):]
}

func (d *document) meansTheSame(was, now *item, old, text string) bool {
	if was.part >= yearPart || now.part >= yearPart || (was.part == dayPart) != (now.part == dayPart) {
		return was.part == now.part && bare(old) == bare(text)
	}
	a, b := d.read(was, old), d.read(now, text)
	switch a.Outcome {
	case datetext.Sure: // a number in a season is no month
		return b.Outcome == a.Outcome && b.Value == a.Value && (was.part != seasonPart || a.Named) && (now.part != seasonPart || b.Named)
	case datetext.Range:
		return b == a
	}
	return bare(old) == bare(text) && (was.part == now.part || a.Outcome == datetext.Season)
}

// compareSplit holds a MedlineDate against the parts that have taken its place. now is the first of them.
func (d *document) compareSplit(was, now *item) {
	d.Changes++
	old := d.before.text(was.inner)
	if fix, found := d.fixFor(nameOf(was).Local, old); found {
		old = fix
	}
	reader := d.reader(was)
	reader.Medline = true
	meant := reader.Text(old)
	var parts datetext.Parts
	var texts []string
	for it := *now; ; it = d.after.next() {
		d.addPart(&parts, &it)
		texts = append(texts, it.inner)
		isPlain := len(it.stop) == len(it.tag)+1 && nameOf(&it).Space == nameOf(was).Space
		if len(texts) > 1 && (it.gap != "" || !isPlain) || len(texts) == 1 && it.tag != renamed(was.tag, was, now) {
			d.differAt(&it, "", was.markup(), it.gap+it.markup())
			return
		}
		isWhole := parts.Season.Present || meant.Season == "" && parts.Month.Present == (meant.Start.Month != 0) && parts.Day.Present == (meant.Start.Day != 0)
		if isWhole || len(texts) == 3 {
			break
		}
	}
	w := reader.Parts(parts)
	if !meant.Splits || w.Start != meant.Start || w.End != meant.End || bare(parts.Season.Text) != bare(meant.Season) || parts.Year.Text != strconv.Itoa(meant.Year) {
		d.differInDate(now, "%s and more replace %q with %q, which means something else", old, strings.Join(texts, " "))
	}
}

const isoAttr, numberAttr = "iso-8601-date", "number"

var dateAttribute = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\s(iso-8601-date|number)\s*=\s*(?:"([^"]*)"|'([^']*)')`)
})

func attribute(it *item, space, local string) (value string, found bool) {
	start, _ := it.token.(xml.StartElement)
	for _, attr := range start.Attr {
		if attr.Name.Local == local && attr.Name.Space == space {
			value, found = attr.Value, true
		}
	}
	return value, found
}

// differsInAttribute reports whether two start tags differ only by the attribute that states
// the element's date. It checks that attribute, or has it checked when the date is whole.
func (d *document) differsInAttribute(was, now *item) bool {
	name := isoAttr
	if now.part == monthPart {
		name = numberAttr
	} else if now.part != yearPart && !isHolder(nameOf(now).Local) {
		return false
	}
	old, had := attribute(was, "", name)
	value, has := attribute(now, "", name)
	isOnlyChange := false
	for _, m := range dateAttribute().FindAllStringSubmatchIndex(now.tag, -1) {
		from, to := m[0], m[1]
		if had {
			from, to = max(m[4], m[6]), max(m[5], m[7])
		}
		rest, starts := strings.CutPrefix(was.tag, now.tag[:from])
		replaced, ends := strings.CutSuffix(rest, now.tag[to:])
		isAdded := replaced == "" && now.tag[from:to] == " "+name+`="`+value+`"`
		isOnlyChange = isOnlyChange || now.tag[m[2]:m[3]] == name && starts && ends && (isAdded || had && !strings.ContainsAny(replaced, `"'`))
	}
	if !has || !isOnlyChange {
		return false
	}
	d.Changes++
	fix, isFixed := d.fixFor(nameOf(was).Local, withoutZeros(old))
	if !isFixed {
		fix, isFixed = d.fixFor(nameOf(was).Local, old)
	}
	switch number, _ := strconv.Atoi(value); {
	case name == numberAttr:
		_, isMonthFixed := d.fixFor(nameOf(was).Local, d.before.text(was.inner))
		if number == 0 || number != d.read(now, d.after.text(now.inner)).Value || had && !isMonthFixed {
			d.differInDate(now, "the number of %s was %q, and is %q", old, value)
		}
	case !had:
		d.newISO = new(*now)
	case value != withoutZeros(old) && !(isFixed && value == bare(fix)):
		d.differInDate(now, "the "+isoAttr+" of %s was %q, and is %q", old, value)
	}
	return true
}

func withoutZeros(iso string) string {
	return strings.TrimSuffix(strings.TrimSuffix(strings.TrimSpace(iso), "-00"), "-00")
}
