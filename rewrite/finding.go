package rewrite

import (
	"strconv"
	"strings"

	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/tokens"
)

// flaw reports a month or a day that cannot be rewritten, unless a fix mends it.
func (t *transformer) flaw(v *value, d *date, kind Kind, what string) {
	if t.removeByFix(v, d) || t.fixPart(v, d) {
		return
	}
	if v.awaitsDay {
		v.flaw = &heldFlaw{kind, what}
		return
	}
	d.noteFlaw(kind)
	t.report(d, &v.node, kind, v.text, complaint(v.local, v.text, what))
}

// report gives out a finding about a date, unless a person has accepted it.
func (t *transformer) report(d *date, n *node, kind Kind, text, message string) {
	d.raised.add(kind)
	t.reportAt(n, kind, text, message)
}

func (t *transformer) reportAt(n *node, kind Kind, text, message string) {
	local, text := bounded(n.local), clip(text)
	if t.options.Fix != nil {
		switch fix, found := t.options.Fix(local, text); {
		case found && fix == FixKeep:
			return
		case found && fix == FixRemove:
			message += "; it is not removed, since its DTD, a day or a reference may need it"
		case found:
			message += "; the fix " + quote(fix) + " does not mend it"
		}
	}
	t.source.locate(n)
	t.findings = append(t.findings, heldFinding{n.start.Start, Finding{Place: n.place, Kind: kind, Element: local, Value: text, Message: message}})
	if len(t.dates) == 0 || len(t.findings) > mostParts {
		t.releaseFindings(len(t.findings)-1, "")
	}
}

type heldFinding struct {
	at int64
	Finding
}

// releaseFindings gives out the findings from an index on, with the text of their whole date.
func (t *transformer) releaseFindings(from int, date string) {
	for _, held := range t.findings[from:] {
		if date != collapse(held.Value) {
			held.Date = date
		}
		t.source.report(held.at, held.Finding)
	}
	t.findings = t.findings[:from]
}

func complaint(local, text, what string) string {
	return bounded(local) + " " + quote(text) + " " + what
}

func clip(text string) string {
	const most = 200
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

func quote(text string) string { return strconv.Quote(clip(text)) }

// SignedFinding returns the finding for a document that is left as it is because
// of the XML signature at a place, unless Fix accepts it. See [ErrSigned].
func (o Options) SignedFinding(at tokens.Place) (f Finding, isFinding bool) {
	f = Finding{Place: at, Kind: Signed, Element: vocabulary.SignatureName, Message: "a rewrite would break the XML signature, so the document is left as it is"}
	if o.Fix == nil {
		return f, true
	}
	fix, found := o.Fix(f.Element, f.Value)
	return f, !found || fix != FixKeep
}
