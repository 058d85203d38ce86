package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
)

// commitRows gives a part n dates and n records, which differ with n.
func commitRows(part event.Part, n int) error {
	s := event.NewSpool(part)
	defer s.Close()
	for i := range n {
		date := span
		date.Journal, date.Year = fmt.Sprint("Journal ", n, i%7), 1900+(n+i)%100
		s.Add(&event.Event{Kind: event.Date, Date: date})
		s.Add(&event.Event{Kind: event.Record, Record: rewrite.Record{Journal: date.Journal, Year: date.Year}})
	}
	return s.Commit(nil)
}

func TestAReusedWriterGivesTheBytesOfANewOne(t *testing.T) {
	for _, n := range []int{3, 0, 20_000, 1, 40} {
		for _, l := range []Layout{{CSV, false}, {CSV, true}, {TSV, false}, {JSON, false}, {Parquet, false}, {Parquet, true}} {
			var got, want bytes.Buffer
			w := NewWriter(&want, l)
			testkit.Must(t, errors.Join(commitRows(w.Begin("a.xml"), n), w.Close(true)))
			testkit.Must(t, commitRows(l.OwnTable("a.xml", func() io.Writer { return &got }), n))
			if !bytes.Equal(got.Bytes(), want.Bytes()) {
				t.Errorf("%v with %d rows: got %d bytes, want %d other ones", l, n, got.Len(), want.Len())
			}
			if n == 1 {
				closed, dst := io.Pipe()
				closed.Close()
				if err := commitRows(l.OwnTable("b.xml", func() io.Writer { return dst }), 5); !errors.Is(err, io.ErrClosedPipe) {
					t.Errorf("%v: a failed write gave %v", l, err)
				}
			}
		}
	}
}
