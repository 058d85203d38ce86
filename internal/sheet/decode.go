package sheet

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// decode returns a file's text in UTF-8, with LF as its only line end.
func decode(data []byte) ([]byte, error) {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return nil, errors.New("it is a workbook (.xlsx, .ods) or another zip file, not text; save it as CSV")
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("it is a workbook (.xls), not text; save it as CSV")
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(unmarkedDecoder(data)), data)
	if err != nil {
		return nil, err
	}
	if !utf8.Valid(text) {
		text = decodeLines(text)
	}
	text = bytes.TrimRight(text, "\x1a") // the end mark of DOS
	if bytes.Contains(text, []byte("\r")) {
		text = []byte(strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(string(text)))
	}
	return text, nil
}

// unmarkedDecoder recognizes UTF-16 without a byte order mark, by an ASCII character at its start.
func unmarkedDecoder(data []byte) transform.Transformer {
	switch {
	case len(data) >= 2 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	return transform.Nop
}

// decodeLines reads the lines that are not UTF-8 as Windows-1252. A file to
// which two programs have added rows may have both.
func decodeLines(data []byte) (text []byte) {
	decoder := charmap.Windows1252.NewDecoder()
	for line := range bytes.Lines(data) {
		if !utf8.Valid(line) {
			line, _ = decoder.Bytes(line) // it maps every byte
		}
		text = append(text, line...)
	}
	return text
}
