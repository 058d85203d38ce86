package table

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
)

// A row group is held in memory until it has about this many rows, or this many encoded bytes.
const (
	groupRows  = 250_000
	groupBytes = 8 << 20
)

// inColumnOrder is a group whose fields are not sorted by name, as a [parquet.Group]'s are.
type inColumnOrder struct {
	parquet.Group
	columns []column
}

func (g inColumnOrder) Fields() []parquet.Field {
	var fields []parquet.Field
	for _, column := range g.columns {
		fields = append(fields, parquet.Group{column.name: g.Group[column.name]}.Fields()...)
	}
	return fields
}

func schema(columns []column) *parquet.Schema {
	types := map[kind]parquet.Node{
		repeatedText: parquet.Encoded(parquet.String(), &parquet.RLEDictionary),
		title:        parquet.Encoded(parquet.String(), &parquet.RLEDictionary),
		identifier:   parquet.Encoded(parquet.String(), &parquet.Plain),
		freeText:     parquet.Encoded(parquet.String(), &parquet.Plain),
		bigNumber:    parquet.Int(64), smallNumber: parquet.Int(32),
		truth: parquet.Leaf(parquet.BooleanType), day: parquet.Date(),
	}
	group := parquet.Group{}
	for _, column := range columns {
		group[column.name] = parquet.Optional(types[column.kind])
	}
	return parquet.NewSchema(schemaName, inColumnOrder{group, columns})
}

// appendPacked encodes a row for its way through a batch: four bytes of length,
// and then for each cell a zero byte if it is empty, else a one and a varint. The
// varint is the cell's number, or the length of the text that follows it.
func appendPacked(dst []byte, columns []column, r row) []byte {
	start := len(dst)
	dst = append(dst, 0, 0, 0, 0)
	for i := range r {
		switch c := &r[i]; {
		case !c.filled:
			dst = append(dst, 0)
		case columns[i].kind.isText():
			text := asUTF8(c.text)
			dst = append(binary.AppendVarint(append(dst, 1), int64(len(text))), text...)
		default:
			dst = binary.AppendVarint(append(dst, 1), c.number)
		}
	}
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start-4))
	return dst
}

// parquetOutput turns packed rows into columns, a chunk of rows at a time.
type parquetOutput struct {
	file    *parquet.GenericWriter[any] // it is given columns, and never Go values
	packed  []byte                      // the chunk's rows, without their lengths
	columns []column
	values  [][]parquet.Value // the chunk's columns, which point into packed

	rowsInGroup int
	groupStart  int64 // in the file
}

// newParquetOutput chooses the page format and the codec that the oldest readers know.
func newParquetOutput(dst io.Writer, columns []column) *parquetOutput {
	file := parquet.NewGenericWriter[any](dst, schema(columns), parquet.DataPageVersion(1), parquet.Compression(&parquet.Snappy))
	return &parquetOutput{file: file, columns: columns, values: make([][]parquet.Value, len(columns))}
}

func (out *parquetOutput) reset(dst io.Writer) {
	out.file.Reset(dst)
	out.rowsInGroup, out.groupStart = 0, 0
}

func (out *parquetOutput) copyRows(src *bufio.Reader) error {
	var length [4]byte
	for {
		if _, err := io.ReadFull(src, length[:]); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		start, size := len(out.packed), int(binary.LittleEndian.Uint32(length[:]))
		out.packed = slices.Grow(out.packed, size)[:start+size]
		if _, err := io.ReadFull(src, out.packed[start:]); err != nil {
			return err
		}
		if len(out.packed) >= bufferSize {
			if err := out.writeChunk(); err != nil {
				return err
			}
		}
	}
}

func (out *parquetOutput) writeChunk() error {
	for rest := out.packed; len(rest) > 0; {
		out.rowsInGroup++
		for i, column := range out.columns {
			var value parquet.Value
			value, rest = unpack(rest, i, column.kind)
			out.values[i] = append(out.values[i], value)
		}
	}
	for i, column := range out.file.ColumnWriters() {
		if _, err := column.WriteRowValues(out.values[i]); err != nil {
			return err
		}
		out.values[i] = out.values[i][:0]
	}
	out.packed = out.packed[:0]
	if out.rowsInGroup < groupRows && out.file.Size()-out.groupStart < groupBytes {
		return nil
	}
	err := out.file.Flush()
	out.rowsInGroup, out.groupStart = 0, out.file.Size()
	return err
}

// unpack reads the cell of one column from the start of packed.
func unpack(packed []byte, column int, kind kind) (value parquet.Value, rest []byte) {
	if packed[0] == 0 {
		return parquet.NullValue().Level(0, 0, column), packed[1:]
	}
	number, size := binary.Varint(packed[1:])
	rest = packed[1+size:]
	switch kind {
	case repeatedText, identifier, freeText, title:
		value, rest = parquet.ByteArrayValue(rest[:number]), rest[number:]
	case bigNumber:
		value = parquet.Int64Value(number)
	case smallNumber, day:
		value = parquet.Int32Value(int32(number))
	case truth:
		value = parquet.BooleanValue(number != 0)
	}
	return value.Level(0, 1, column), rest
}

func (out *parquetOutput) flush() error { return nil }

func (out *parquetOutput) finish() error {
	if err := out.writeChunk(); err != nil {
		return err
	}
	return out.file.Close()
}
