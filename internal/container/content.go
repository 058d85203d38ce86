package container

import (
	"bytes"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container/zip"
	"github.com/redate/redate/tokens"
)

// content is what a stream holds under its compression.
type content uint8

const (
	markup     content = iota // XML, as far as its first bytes tell
	looseText                 // it does not begin with a tag, as a fragment need not
	serverText                // XML that begins as a server's error message does
	htmlPage
	empty
	binaryData
	appleDouble // the "._name" companion that macOS puts beside a file
	archived    // a tar or a zip
)

// sniffContent tells what a stream that is no archive holds.
func sniffContent(head []byte) content {
	has := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	start := bytes.TrimLeft(head, "\xef\xbb\xbf \t\r\n")
	first := firstMarkup(start)
	switch {
	case len(head) == 0:
		return empty
	case has("\x00\x05\x16\x07"):
		return appleDouble
	case bytes.Contains(head, []byte(zip.LocalMark)) && !tokens.IsWide(head): // a zip after some text, such as a server's warning
		return binaryData
	case opensTag(first, "!doctype html", "html"):
		return htmlPage
	case opensTag(first, "head", "title", "meta", "script", "h1", "center", "error"):
		return serverText
	case bytes.HasPrefix(start, []byte("<")), tokens.IsWide(head):
		return markup
	case bytes.IndexByte(head, 0) >= 0, has("\x1f"), has("%PDF-"):
		return binaryData
	}
	return looseText
}

// firstMarkup returns what follows the XML declaration and the comments.
func firstMarkup(start []byte) []byte {
	for _, prolog := range [][2]string{{"<?xml", "?>"}, {"<!--", "-->"}} {
		for bytes.HasPrefix(start, []byte(prolog[0])) {
			_, start, _ = bytes.Cut(start, []byte(prolog[1]))
			start = bytes.TrimSpace(start)
		}
	}
	return start
}

// opensTag ignores letter case.
func opensTag(markup []byte, names ...string) bool {
	rest, isTag := bytes.CutPrefix(markup, []byte("<"))
	return isTag && slices.ContainsFunc(names, func(name string) bool {
		return len(rest) > len(name) && strings.IndexByte("> \t\r\n", rest[len(name)]) >= 0 && bytes.EqualFold(rest[:len(name)], []byte(name))
	})
}
