package table

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/tokens"
)

var (
	formats = []Format{CSV, JSON, Parquet}
	span    = rewrite.Date{
		Place: tokens.Place{Line: 3, Column: 5_000_000_000}, PMID: "12", PMCID: "PMC34", DOI: "10.1/x", Element: "pub-date", Type: "epub",
		Scope: rewrite.CitedScope, Role: rewrite.Published, Medium: rewrite.Print, Journal: "A, B", ISSN: "1234-5678",
		InCitation: true, Text: "1908 Jul-Aug", Year: 1908, Start: "1908-07", End: "1908-08", Problem: rewrite.Conflict,
		FirstDay: time.Date(1908, 7, 1, 0, 0, 0, 0, time.UTC), LastDay: time.Date(1908, 8, 31, 0, 0, 0, 0, time.UTC),
	}
)

// feeder feeds a writer as a run does.
type feeder struct {
	w     *Writer
	spool *event.Spool
	path  string
	err   error
}

func (b *feeder) Begin(path, member string) {
	if b.spool == nil || path != b.path {
		b.commit()
		b.spool, b.path = event.NewSpool(b.w.Begin(path)), path
	}
	b.spool.Add(&event.Event{Kind: event.Judged})
	b.spool.Add(&event.Event{Kind: event.Opened, Member: member})
}

func (b *feeder) Add(d rewrite.Date) {
	if b.spool == nil {
		b.Begin("", "")
	}
	b.spool.Add(&event.Event{Kind: event.Date, Date: d})
}

func (b *feeder) Drop() { b.spool.Add(&event.Event{Kind: event.Dropped}) }

func (b *feeder) commit() error {
	if b.spool != nil {
		b.err = cmp.Or(b.err, b.spool.Commit(nil))
		b.spool.Close()
		b.spool = nil
	}
	return b.err
}

func written(t testing.TB, format Format, fill func(*feeder)) []byte {
	var table bytes.Buffer
	b := &feeder{w: NewWriter(&table, Layout{Format: format})}
	fill(b)
	testkit.Must(t, errors.Join(b.commit(), b.w.Close(true)))
	return table.Bytes()
}

// textsIn reads the column "text" back with another's parser.
func textsIn(t *testing.T, format Format, table []byte) (texts []string) {
	type record struct {
		Text string `parquet:"text,optional"`
	}
	switch format {
	case CSV:
		rows, err := csv.NewReader(bytes.NewReader(table)).ReadAll()
		testkit.Must(t, err)
		for _, r := range rows[1:] {
			texts = append(texts, r[slices.Index(rows[0], "text")])
		}
	case JSON:
		for line := range bytes.Lines(table) {
			var r record
			testkit.Must(t, json.Unmarshal(line, &r))
			texts = append(texts, r.Text)
		}
	case Parquet:
		rows, err := parquet.Read[record](bytes.NewReader(table), int64(len(table)))
		testkit.Must(t, err)
		for _, r := range rows {
			texts = append(texts, r.Text)
		}
	}
	return texts
}

func TestRows(t *testing.T) {
	for format, want := range map[Format]string{
		CSV: `path,member,line,column,pmid,pmcid,doi,element,type,in_citation,text,year,start,end,first_day,last_day,problem,scope,role,medium,journal,issn
a.tar,b.xml,3,5000000000,12,PMC34,10.1/x,pub-date,epub,true,"1908 Jul-Aug",1908,1908-07,1908-08,1908-07-01,1908-08-31,conflict,cited,published,print,"A, B",1234-5678
c.xml,,,,,,,,,false,,,,,,,,,,,,
`,
		JSON: `{"path":"a.tar","member":"b.xml","line":3,"column":5000000000,"pmid":"12","pmcid":"PMC34","doi":"10.1/x","element":"pub-date","type":"epub","in_citation":true,"text":"1908 Jul-Aug","year":1908,"start":"1908-07","end":"1908-08","first_day":"1908-07-01","last_day":"1908-08-31","problem":"conflict","scope":"cited","role":"published","medium":"print","journal":"A, B","issn":"1234-5678"}
{"path":"c.xml","member":null,"line":null,"column":null,"pmid":null,"pmcid":null,"doi":null,"element":null,"type":null,"in_citation":false,"text":null,"year":null,"start":null,"end":null,"first_day":null,"last_day":null,"problem":null,"scope":null,"role":null,"medium":null,"journal":null,"issn":null}
`,
	} {
		got := written(t, format, func(b *feeder) {
			b.Begin("a.tar", "b.xml")
			b.Add(span)
			b.Begin("c.xml", "")
			b.Add(rewrite.Date{})
		})
		if string(got) != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestOddTexts(t *testing.T) {
	for _, c := range []struct{ text, inCSV, elsewhere string }{
		{`May "2", 2003; a\b`, `May "2", 2003; a\b`, `May "2", 2003; a\b`},
		{"März 8月", "März 8月", "März 8月"},
		{"=1+1", "'=1+1", "=1+1"},
		{`@SUM(1,"2")`, `'@SUM(1,"2")`, `@SUM(1,"2")`},
		{"caf\xe9 \ufffd", "caf\\xe9 \ufffd", "caf\\xe9 \ufffd"},
		{"a\nb\x1b\u009b\u202e", "a\nb" + `\x1b\u009b\u202e`, "a\nb\x1b\u009b\u202e"},
	} {
		for format, want := range map[Format]string{CSV: c.inCSV, JSON: c.elsewhere, Parquet: c.elsewhere} {
			table := written(t, format, func(b *feeder) { b.Add(rewrite.Date{Text: c.text}) })
			if got := textsIn(t, format, table); !slices.Equal(got, []string{want}) {
				t.Errorf("%s: got %q, want %q", format, got, want)
			}
			if format != Parquet && bytes.ContainsAny(table, "\x1b\u009b\u202e") {
				t.Errorf("%s holds a raw control character: %q", format, table)
			}
		}
	}
}

func TestDroppedDocumentsLeaveNoRows(t *testing.T) {
	for _, format := range formats {
		var want []string
		table := written(t, format, func(b *feeder) {
			for document, rows := range []int{1, 9000, 9000, 2, 0, 0, 3} {
				b.Begin("a.tar", fmt.Sprint(document))
				for i := range rows {
					d := span
					d.Text = fmt.Sprint(document, i)
					b.Add(d)
					if document%2 == 0 {
						want = append(want, d.Text)
					}
				}
				if document%2 == 1 {
					b.Drop()
				}
			}
		})
		if got := textsIn(t, format, table); !slices.Equal(got, want) {
			t.Errorf("%s: got %d rows, want %d, or in another order", format, len(got), len(want))
		}
		if got := textsIn(t, format, written(t, format, func(*feeder) {})); len(got) > 0 {
			t.Errorf("%s: an empty table holds %q", format, got)
		}
	}
}

func TestRowGroupsAreBounded(t *testing.T) {
	const rows, textSize = 3000, 10_000
	random, noise := testkit.Seeded(1), make([]byte, textSize)
	table := written(t, Parquet, func(b *feeder) {
		for range rows {
			for i := range noise {
				noise[i] = ' ' + byte(random.Uint32()%90)
			}
			b.Add(rewrite.Date{Text: string(noise)})
		}
	})
	file, err := parquet.OpenFile(bytes.NewReader(table), int64(len(table)))
	testkit.Must(t, err)
	if file.NumRows() != rows {
		t.Errorf("got %d rows, want %d", file.NumRows(), rows)
	}
	for _, group := range file.RowGroups() {
		if group.NumRows()*textSize > groupBytes+1<<20 {
			t.Errorf("a row group holds %d bytes", group.NumRows()*textSize)
		}
	}
}

func TestAFailedWriteIsReported(t *testing.T) {
	for _, format := range formats {
		closed, dst := io.Pipe()
		closed.Close()
		w := NewWriter(dst, Layout{Format: format})
		b := &feeder{w: w}
		b.Add(rewrite.Date{Text: strings.Repeat("long", bufferSize/2)})
		if err := cmp.Or(b.commit(), w.Close(true)); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v", format, err)
		}
	}
}

func BenchmarkRow(b *testing.B) {
	for _, format := range formats {
		b.Run(string(format), func(b *testing.B) {
			w, d := NewWriter(io.Discard, Layout{Format: format}), span
			batch := &feeder{w: w}
			batch.Begin("baseline/pubmed26n0001.xml.gz", "")
			for b.Loop() {
				d.Line++
				batch.Add(d)
				if d.Line%1000 == 0 {
					testkit.Must(b, batch.commit())
				}
			}
		})
	}
}

func sectionOf(file string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(file), 0, int64(len(file)))
}

// tableOf has a row for each pair of a path and a member.
func tableOf(t *testing.T, format Format, origins ...string) string {
	return string(written(t, format, func(b *feeder) {
		for origin := range slices.Chunk(origins, 2) {
			b.Begin(origin[0], origin[1])
			b.Add(span)
		}
	}))
}

func TestOnlyATableIsRecognized(t *testing.T) {
	var other bytes.Buffer
	testkit.Must(t, parquet.Write(&other, []struct {
		Path string `parquet:"path"`
	}{{"a"}}))
	for _, format := range append(formats, TSV) {
		l := Layout{Format: format}
		for file, want := range map[string]bool{
			tableOf(t, format): true, tableOf(t, format, "d/a.xml.gz", ""): true, tableOf(t, format, "b.tar", "x", "b.tar", "y"): true,
			tableOf(t, format, "b.xml", "", "c.xml", ""): false, "path,member,line,column,kind\n": false, `{"path":"a"}`: false, other.String(): false,
		} {
			testkit.Same(t, string(format)+" "+file, l.IsOwnTable("out/a"+l.Extension(), sectionOf(file)), want)
		}
		l.PerRecord = true
		testkit.Same(t, string(format)+" of the other kind", l.IsOwnTable("a"+l.Extension(), sectionOf(tableOf(t, format, "a.xml", ""))), false)
	}
}

func TestTablesOfEarlierReleasesAreRecognized(t *testing.T) {
	const first = "path,member,line,column,pmid,pmcid,doi,element,type,in_citation,text,year,start,end,first_day,last_day,problem"
	const records = "path,member,line,pmid,pmcid,doi,journal,issn,version,deleted,electronic,print,received,accepted,published,year"
	for _, c := range []struct {
		header          string
		perRecord, want bool
	}{
		{first, false, true}, {first + ",scope,role,medium,journal,issn", false, true}, {records, true, true},
		{first, true, false}, {records, false, false}, {first + ",mine", false, false}, {"path,member", false, false},
	} {
		var columns []column
		for name := range strings.SplitSeq(c.header, ",") {
			columns = append(columns, column{name: name})
		}
		var packed bytes.Buffer
		testkit.Must(t, newParquetOutput(&packed, columns).finish())
		for format, file := range map[Format]string{CSV: c.header + "\n", JSON: string(appendJSON(nil, columns, make(row, len(columns)))), Parquet: packed.String()} {
			testkit.Same(t, string(format)+" "+c.header, Layout{format, c.perRecord}.IsOwnTable("a", sectionOf(file)), c.want)
		}
	}
}

// A state skips an input whose table was made under the same revision.
func TestOtherColumnsComeWithAnotherRevision(t *testing.T) {
	for revision, counts := range map[int][2]int{3: {22, 16}, 4: {22, 19}} {
		if now := [2]int{len(dateColumns), len(recordColumns)}; now != counts && rewrite.Revision <= revision {
			t.Errorf("the tables have %v columns, and had %v at revision %d; rewrite.Revision is %d", now, counts, revision, rewrite.Revision)
		}
	}
}

func TestRowsOfADocumentAreFound(t *testing.T) {
	for _, format := range append(formats, TSV) {
		file := tableOf(t, format, "a.tar", "a.xml", "a.tar", "=caf\xe9, \"x\".xml", "a.tar", "in.zip:b.xml")
		for member, want := range map[string]bool{"": true, "a.xml": true, "=caf\xe9, \"x\".xml": true, "in.zip": true, "b.xml": false} {
			testkit.Same(t, string(format)+" "+member, Layout{Format: format}.HasRowsOf(sectionOf(file), container.Cut{member: true}), want)
		}
		testkit.Same(t, "without rows", Layout{Format: format}.HasRowsOf(sectionOf(tableOf(t, format)), container.Cut{"": true}), false)
	}
}
