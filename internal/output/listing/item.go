package listing

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/tokens"
)

// The kinds that are no findings.
const (
	Rewrite    rewrite.Kind = "rewrite"    // a pending change
	Unreadable rewrite.Kind = "unreadable" // a document or a file that could not be read
)

// item is one pending change, one finding, or one thing that could not be read. Its JSON form is a contract.
type item struct {
	Path    string       `json:"path"`
	Member  string       `json:"member"`
	Line    int64        `json:"line"`
	Column  int64        `json:"column"`
	Kind    rewrite.Kind `json:"kind"`
	Element string       `json:"element"`
	Old     string       `json:"old"`
	New     string       `json:"new"`
	Message string       `json:"message"`

	date    string // around a finding
	rule    rewrite.Rule
	excerpt rewrite.Excerpt
	splice  tokens.Splice
	packed  bool    // the document is compressed or in an archive, so its places are not the file's
	source  *source // the document's bytes, for the styles that need them; may be nil
}

// ofChange describes a change.
func ofChange(path, member string, c rewrite.Change) item {
	var message string
	switch {
	case c.Rule == rewrite.RuleAddISO:
		message = fmt.Sprintf("%s gets iso-8601-date=%q", c.Element, c.New)
	case c.Rule == rewrite.RuleAddNumber:
		message = fmt.Sprintf("%s gets number=%q", c.Element, c.New)
	case c.New == "":
		message = fmt.Sprintf("%s %q is removed", c.Element, c.Old)
	case c.Rule == rewrite.RuleSeason:
		message = fmt.Sprintf("%s %q becomes the season %q", c.Element, c.Old, c.New)
	case c.Rule == rewrite.RuleTidySeason && !strings.Contains(c.New, "-"):
		message = fmt.Sprintf("%s %q becomes the month %q", c.Element, c.Old, c.New)
	default: // the usual case, for which fmt is too slow
		text := append(append(make([]byte, 0, 64), c.Element...), ' ')
		text = append(strconv.AppendQuote(text, c.Old), " becomes "...)
		message = string(strconv.AppendQuote(text, c.New))
	}
	return item{
		Path: path, Member: member, Line: c.Line, Column: c.Column, Kind: Rewrite, Element: c.Element, Old: c.Old, New: c.New, Message: message,
		rule: c.Rule, excerpt: c.Excerpt, splice: c.Splice,
	}
}

// ofFinding describes a finding.
func ofFinding(path, member string, f rewrite.Finding) item {
	return item{Path: path, Member: member, Line: f.Line, Column: f.Column, Kind: f.Kind, Element: f.Element, Old: f.Value, Message: f.Message, date: f.Date}
}

// ofFailure describes what could not be read. Its line is 0 if the fault has no place.
func ofFailure(path, member string, cause error) item {
	it := item{Path: path, Member: member, Kind: Unreadable, Message: cause.Error()}
	if fault, isFault := errors.AsType[*tokens.Error](cause); isFault {
		it.Line, it.Column, it.Message = fault.Line, fault.Column, fault.Reason
	}
	return it
}

// appendPlace appends PATH[:MEMBER]:LINE:COLUMN, safe to show.
func (it *item) appendPlace(dst []byte) []byte {
	dst = append(dst, escape.Line(escape.Where(it.Path, it.Member))...)
	if it.Line == 0 {
		return dst
	}
	dst = strconv.AppendInt(append(dst, ':'), it.Line, 10)
	return strconv.AppendInt(append(dst, ':'), it.Column, 10)
}

func (it *item) place() string { return string(it.appendPlace(nil)) }

// position returns the item's place as editors count it.
func (it *item) position() position {
	if it.source == nil {
		return position{it.Line, it.Column}
	}
	return it.source.locate().ofPlace(it.Line, it.Column)
}
