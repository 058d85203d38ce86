package table

import (
	"slices"
	"time"

	"github.com/redate/redate/rewrite"
)

// kind is the type of a column.
type kind uint8

const (
	repeatedText kind = iota // few different values, which Parquet keeps in a dictionary
	identifier
	freeText
	title // free text with few different values
	bigNumber
	smallNumber
	truth
	day
)

func (k kind) isText() bool { return k <= title }

type column struct {
	name string
	kind kind
}

// The columns are a contract: a later release may add to their ends, and change nothing.
var (
	dateColumns = []column{
		{"path", repeatedText}, {"member", repeatedText}, {"line", bigNumber}, {"column", bigNumber},
		{"pmid", identifier}, {"pmcid", identifier}, {"doi", identifier},
		{"element", repeatedText}, {"type", repeatedText}, {"in_citation", truth}, {"text", freeText},
		{"year", smallNumber}, {"start", repeatedText}, {"end", repeatedText}, {"first_day", day}, {"last_day", day},
		{"problem", repeatedText},
		{"scope", repeatedText}, {"role", repeatedText}, {"medium", repeatedText}, {"journal", title}, {"issn", repeatedText},
	}
	recordColumns = []column{
		{"path", repeatedText}, {"member", repeatedText}, {"line", bigNumber},
		{"pmid", identifier}, {"pmcid", identifier}, {"doi", identifier}, {"journal", title}, {"issn", repeatedText},
		{"version", smallNumber}, {"deleted", truth},
		{"electronic", repeatedText}, {"print", repeatedText}, {"received", repeatedText}, {"accepted", repeatedText},
		{"published", repeatedText}, {"year", smallNumber},
		{"type", repeatedText}, {"nested", truth}, {"issue", repeatedText},
	}
)

// cell is one field. The zero value is an empty one.
type cell struct {
	filled bool
	plain  bool // see isPlain
	text   string
	number int64 // for a truth 0 or 1; for a day the days since 1970
}

// row has a cell for each of the columns, in their order.
type row []cell

func (c *cell) set(text string) {
	if c.text != text {
		*c = textCell(text)
	}
}

// nameCell is for a text that redate has made, which is plain.
func nameCell[T ~string](name T) cell {
	return cell{filled: name != "", plain: true, text: string(name)}
}

// dateRow fills in the cells after the path and the member. They still hold the last row, which this one is likely to repeat in part.
func dateRow(r row, d *rewrite.Date) row {
	r = slices.Grow(r, len(dateColumns)-len(r))[:len(dateColumns)]
	c := (*[20]cell)(r[2:])
	c[0], c[1] = numberCell(d.Line), numberCell(d.Column)
	c[2].set(d.PMID)
	c[3].set(d.PMCID)
	c[4].set(d.DOI)
	c[5].set(d.Element)
	c[6].set(d.Type)
	c[7] = truthCell(d.InCitation)
	c[8].set(d.Text)
	c[9], c[10], c[11] = numberCell(int64(d.Year)), nameCell(d.Start), nameCell(d.End)
	c[12], c[13] = dayCell(d.FirstDay, d.Start), dayCell(d.LastDay, d.End)
	c[14], c[15], c[16], c[17] = nameCell(d.Problem), nameCell(d.Scope), nameCell(d.Role), nameCell(d.Medium)
	c[18].set(d.Journal)
	c[19].set(d.ISSN)
	return r
}

func recordRow(r row, w *rewrite.Record) row {
	return append(r, numberCell(w.Line), textCell(w.PMID), textCell(w.PMCID), textCell(w.DOI), textCell(w.Journal), textCell(w.ISSN),
		numberCell(int64(w.Version)), truthCell(w.Deleted),
		nameCell(w.Electronic), nameCell(w.Print), nameCell(w.Received), nameCell(w.Accepted), nameCell(w.Published), numberCell(int64(w.Year)),
		textCell(w.Type), truthCell(w.Nested), nameCell(w.Issue))
}

func textCell(text string) cell {
	if text == "" {
		return cell{}
	}
	return cell{filled: true, plain: isPlain(text), text: text}
}

func numberCell(n int64) cell { return cell{filled: n != 0, number: n} }

func truthCell(holds bool) cell {
	if holds {
		return cell{filled: true, number: 1}
	}
	return cell{filled: true}
}

const secondsPerDay = 24 * 60 * 60

// dayCell takes midnight in UTC, and the date that it is the first or the last day of. That may save writing it anew.
func dayCell(t time.Time, date string) cell {
	return cell{filled: date != "", plain: len(date) == len(time.DateOnly), text: date, number: t.Unix() / secondsPerDay}
}
