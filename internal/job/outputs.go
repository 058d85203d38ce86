package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/output/listing"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/output/table"
)

// openOutputs returns how to end the listing or the table. A run that was cut short is not complete.
func (r *Rewrite) openOutputs(ctx context.Context) (end func(complete bool) error, err error) {
	c := &r.config
	if edits := slices.DeleteFunc(slices.Clone(c.Deliver), func(k event.Kind) bool { return k == event.Date || k == event.Record }); len(edits) > 0 {
		r.outputs = append(r.outputs, event.Deliver(edits...))
	}
	for _, kind := range []event.Kind{event.Date, event.Record} {
		if slices.Contains(c.Deliver, kind) {
			r.outputs = append(r.outputs, event.Deliver(kind))
		}
	}
	switch {
	case c.Command == report.Dates && c.Output == "":
		return r.openTable(ctx)
	case c.Stdout == nil || c.Command == report.Rewrite || c.Command == report.Dates:
		return func(bool) error { return nil }, nil
	}
	o := c.Listing
	o.Diff, o.OmitsChanges, o.IsTerminal, o.Version = c.Command == report.Diff, slices.Contains(c.Ignore, listing.Rewrite), c.IsTerminal, c.Version
	c.Rules.Excerpts = o.Diff && !o.Unified
	l := listing.New(c.Stdout, o)
	r.outputs = append(r.outputs, l)
	return l.Close, nil
}

func (c *Config) tableFormat() table.Format {
	byName, _ := table.FormatOf(c.TableFile)
	return cmp.Or(c.TableFormat, byName, table.CSV)
}

func (c *Config) tableLayout() table.Layout {
	return table.Layout{Format: c.tableFormat(), PerRecord: c.PerRecord}
}

func (c *Config) validateTable() error {
	byName, isTableName := table.FormatOf(c.TableFile)
	_, compression := codec.SplitName(c.TableFile)
	switch isParquet := c.tableFormat() == table.Parquet; {
	case compression != codec.Plain:
		return fmt.Errorf("dates does not compress %s; write Parquet, or pipe the table into a compressor", c.TableFile)
	case isTableName && isParquet != (byName == table.Parquet):
		return fmt.Errorf("the name %s promises another format than %s", c.TableFile, c.tableFormat())
	case isParquet && c.TableFile == "" && c.Output == "" && c.IsTerminal:
		return errors.New("a Parquet table does not go to a terminal; give -o FILE")
	}
	return nil
}

// openTable leaves an earlier file in place until the new one is complete.
func (r *Rewrite) openTable(ctx context.Context) (end func(complete bool) error, err error) {
	c := &r.config
	if c.TableFile == "" {
		w := table.NewWriter(tableStream{c.Stdout}, c.tableLayout())
		r.outputs = append(r.outputs, w)
		return w.Close, nil
	}
	file, err := r.records.table.Create(ctx)
	if err != nil {
		return nil, err
	}
	w := table.NewWriter(file, c.tableLayout())
	r.outputs = append(r.outputs, w)
	return func(complete bool) error {
		defer file.Discard()
		if err := w.Close(complete); err != nil || !complete {
			return err
		}
		hasDamage := r.hasCut.Load() || r.Account.Files.Failed > 0
		if earlier := file.Earlier(); hasDamage && !w.HasRows() && earlier != nil && c.tableLayout().HasRowsOf(earlier, container.Cut{"": true}) {
			return fmt.Errorf("an input is empty, cut off or unreadable, and no other has a row, so the earlier table %s stays", c.TableFile)
		}
		if r.hasPrivate.Load() {
			file.KeepPrivate()
		}
		return file.Publish()
	}, nil
}

// tableStream words a failure of stdout. A file's failures name that file already.
type tableStream struct{ io.Writer }

func (s tableStream) Write(p []byte) (int, error) {
	n, err := s.Writer.Write(p)
	if err != nil {
		err = fmt.Errorf("cannot write the table: %w", err)
	}
	return n, err
}

// ownTable is the table of one input, under -o DIR/. Its rows wait until the input is read to its end.
type ownTable struct {
	rows *event.Spool
	dst  io.Writer // set during write
}

func newOwnTable(name string, layout table.Layout) *ownTable {
	t := new(ownTable)
	t.rows = event.NewSpool(layout.OwnTable(name, func() io.Writer { return t.dst }))
	return t
}

// write leaves t without rows and without dst, since its task may wait long for its commit.
func (t *ownTable) write(dst io.Writer) error {
	t.dst = dst
	err := t.rows.Commit(nil)
	t.dst = nil
	t.rows.Close()
	return err
}
