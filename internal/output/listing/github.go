package listing

import (
	"fmt"
	"strings"

	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/internal/text/sheet"
)

// workflowCommand gives an annotation for GitHub Actions. The message repeats the
// place, because the job's log shows nothing else, and a packed file has no lines.
func workflowCommand(dst []byte, it item) []byte {
	level := "warning"
	switch it.Kind {
	case Rewrite:
		level = "notice"
	case Unreadable:
		level = "error"
	}
	dst = fmt.Appendf(dst, "::%s file=%s", level, percentEncode(sheet.Legible(fromWorkingDir(it.Path)), "%\r\n:,"))
	if it.Line > 0 && !it.packed {
		at := it.position()
		dst = fmt.Appendf(dst, ",line=%d,col=%d", at.line, at.column)
	}
	return fmt.Appendf(dst, ",title=redate %s::%s\n", it.Kind, percentEncode(it.place()+": "+escape.Line(it.Message), "%\r\n"))
}

// percentEncode escapes the given ASCII characters, which are all that the runner unescapes.
func percentEncode(text, special string) string {
	var b strings.Builder
	for _, c := range []byte(text) {
		if strings.IndexByte(special, c) >= 0 {
			fmt.Fprintf(&b, "%%%02X", c)
		} else {
			b.WriteByte(c)
		}
	}
	return b.String()
}
