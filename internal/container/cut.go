package container

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/tokens"
)

// Cut names the documents of an input that are empty or cut off, as a failed download leaves them.
// The name "" stands for the whole input.
type Cut map[string]bool

// maxCut keeps memory from growing with an archive.
const maxCut = 10_000

func (c *Cut) add(member string) {
	if *c == nil {
		*c = Cut{}
	}
	if len(*c) < maxCut {
		(*c)[member] = true
	}
}

// Covers reports whether a document is cut, or lies in an archive that is.
func (c Cut) Covers(member string) bool {
	return c[""] || c[member] || c[strings.TrimSuffix(member, innerSeparator+InnerName(member))]
}

// isBlank reports a text that begins with a block of zeros, has no element, or is a server's error page.
func isBlank(head []byte) bool {
	const skipped = "\xef\xbb\xbf\xfe\xff\x00 \t\r\n" // byte order marks, and the zeros of UTF-16
	start := bytes.TrimLeft(head, skipped)
	if codec.IsZero(head) || opensTag(firstMarkup(start), "!doctype html", "html", "error") {
		return true
	}
	_, rest, hasMarkup := bytes.Cut(start, []byte("<"))
	if len(head) == codec.HeadSize {
		return !hasMarkup && len(start) > 0
	}
	for ; hasMarkup; _, rest, hasMarkup = bytes.Cut(rest, []byte("<")) {
		if rest = bytes.TrimLeft(rest, "\x00"); len(rest) > 0 && rest[0] != '?' && rest[0] != '!' {
			return false
		}
	}
	return true
}

// isCutOff reports the cause for which a document that ends too early is refused. So is a member with corrupt compression.
func isCutOff(cause error) bool {
	if fault, isFault := errors.AsType[*tokens.Error](cause); isFault {
		return strings.HasPrefix(fault.Reason, "the input ends ")
	}
	_, isFormat := errors.AsType[codec.Error](cause)
	return isFormat
}

// FindCut reads an input only for its Result.Cut. The arguments are those of [Cut.IsWholeIn].
func FindCut(p *codec.Packer, src codec.Source, opens func(member string) bool, scan func(io.Reader) error) (Cut, error) {
	result, err := Rewrite(p, src, nil, &cutJob{cut: Cut{"": true}, opens: opens, scan: scan}, nil)
	return result.Cut, err
}

// IsWholeIn reports whether another version of the input has one of the documents whole. opens is [Job.Opens].
// scan reads a document as [Job.Edit] does.
func (c Cut) IsWholeIn(p *codec.Packer, other codec.Source, opens func(member string) bool, scan func(io.Reader) error) (member string, found bool, err error) {
	job := &cutJob{cut: c, opens: opens, scan: scan}
	result, err := Rewrite(p, other, nil, job, nil)
	if _, isFormat := errors.AsType[codec.Error](err); isFormat {
		return "", false, nil
	}
	for name := range job.judged {
		if !result.Cut[name] && (!found || name < member) {
			member, found = name, true
		}
	}
	return member, found, err
}

// cutJob reads those documents of one version that are cut in another.
type cutJob struct {
	cut, judged Cut
	opens       func(string) bool
	scan        func(io.Reader) error
}

func (j *cutJob) Opens(member string) bool {
	return (j.cut.Covers(member) || IsArchiveName(member)) && j.opens(member)
}

func (j *cutJob) Judged(v Verdict) {
	if j.cut.Covers(v.Member) {
		j.judged.add(v.Member)
	}
}

func (j *cutJob) Edit(doc Document) error { return j.scan(doc.Src) }
func (*cutJob) PassedOver(string)         {}
func (*cutJob) Warn(_, _ string)          {}
