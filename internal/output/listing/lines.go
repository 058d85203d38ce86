package listing

import (
	"bytes"
	"encoding/json"
	"strconv"

	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/internal/text/sheet"
)

// textLine is check's default format. What could not be read is told on stderr.
func textLine(dst []byte, it item) []byte {
	if it.Kind == Unreadable {
		return dst
	}
	dst = it.appendPlace(dst)
	for _, piece := range [...]string{": ", string(it.Kind), ": ", escape.Line(it.Message), "\n"} {
		dst = append(dst, piece...)
	}
	return dst
}

// jsonLine gives JSON Lines.
func jsonLine(dst []byte, it item) []byte { return append(appendJSON(dst, it), '\n') }

// appendJSON appends a value on one line, with nothing in it that a terminal would obey.
func appendJSON[T item | sarifResult | sarifTool](dst []byte, value T) []byte {
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // strings and numbers always encode
	return escape.AppendJSON(dst, bytes.TrimSpace(line.Bytes()))
}

const csvHeader = "path,member,line,column,kind,element,old,message,fix\n"

// csvRow gives a row of the sheet that --fixes reads back. A pending change needs no decision, and has none.
func csvRow(dst []byte, it item) []byte {
	if it.Kind == Rewrite {
		return dst
	}
	var line, column string
	if it.Line > 0 {
		line, column = strconv.FormatInt(it.Line, 10), strconv.FormatInt(it.Column, 10)
	}
	if it.date != "" {
		it.Message += ", in the date " + strconv.Quote(it.date)
	}
	for _, cell := range [...]string{it.Path, it.Member, line, column, string(it.Kind), it.Element, it.Old, it.Message} {
		dst = append(sheet.AppendCell(dst, cell), ',')
	}
	return append(dst, '\n')
}
