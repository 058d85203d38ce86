package table

import (
	"time"

	"github.com/redate/redate/rewrite"
)

// kind is the type of a column.
type kind uint8

const (
	repeatedText kind = iota // few different values, which Parquet keeps in a dictionary
	identifier
	freeText
	bigNumber
	smallNumber
	truth
	day
)

func (k kind) isText() bool { return k == repeatedText || k == identifier || k == freeText }

// columns is a contract: a later release may add to its end, and change nothing.
var columns = [...]struct {
	name string
	kind kind
}{
	{"path", repeatedText}, {"member", repeatedText}, {"line", bigNumber}, {"column", bigNumber},
	{"pmid", identifier}, {"pmcid", identifier}, {"doi", identifier},
	{"element", repeatedText}, {"type", repeatedText}, {"in_citation", truth}, {"text", freeText},
	{"year", smallNumber}, {"start", repeatedText}, {"end", repeatedText}, {"first_day", day}, {"last_day", day},
	{"problem", repeatedText},
}

// cell is one field. The zero value is an empty one.
type cell struct {
	filled bool
	plain  bool // see isPlain
	text   string
	number int64 // for a truth 0 or 1; for a day the days since 1970
}

// row has a cell for each of the columns, in their order.
type row [len(columns)]cell

func rowOf(path, member cell, d *rewrite.Date) row {
	return row{
		path, member, numberCell(d.Line), numberCell(d.Column),
		textCell(d.PMID), textCell(d.PMCID), textCell(d.DOI),
		textCell(d.Element), textCell(d.Type), truthCell(d.InCitation), textCell(d.Text),
		numberCell(int64(d.Year)), textCell(d.Start), textCell(d.End), dayCell(d.FirstDay), dayCell(d.LastDay),
		textCell(string(d.Problem)),
	}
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

// dayCell takes midnight in UTC.
func dayCell(t time.Time) cell { return cell{filled: !t.IsZero(), number: t.Unix() / secondsPerDay} }
