package table

import (
	"bufio"
	"bytes"
	"io"

	"github.com/parquet-go/parquet-go"
)

const schemaName = "dates"

// IsTable reports whether a file is a table of dates or of records in this format.
func (f Format) IsTable(file *io.SectionReader) bool {
	if f == Parquet {
		p, err := parquet.OpenFile(file, file.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
		return err == nil && p.Schema().Name() == schemaName && len(p.Schema().Fields()) > 0 && p.Schema().Fields()[0].Name() == "path"
	}
	line, _ := bufio.NewReaderSize(file, bufferSize).ReadSlice('\n')
	if f == JSON { // it has no header
		return file.Size() == 0 || bytes.HasPrefix(line, []byte(`{"path":`)) && bytes.Contains(line, []byte(`,"pmcid":`))
	}
	separator := Layout{Format: f}.separator()
	return string(line) == separator.header(dateColumns) || string(line) == separator.header(recordColumns)
}
