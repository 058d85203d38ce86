package job

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"strings"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/tokens"
	"github.com/redate/redate/worker"
)

// Judged is the only place where a document enters the input's counts, and where its events are kept or dropped.
func (t *task) Judged(v container.Verdict) {
	stats := t.doc.tally.Stats
	t.event.Member, t.event.KeepsDates = v.Member, v.Fate == container.Spared
	if !v.Applied {
		t.doc.tally = report.Tally{}
		t.emit(event.Dropped)
	}
	if len(t.doc.tally.Changes) > 0 {
		t.doc.tally.Changed = 1
	}
	switch v.Fate {
	case container.Accepted:
		t.doc.tally.Documents = 1
	case container.Spared:
		t.spare(v.Cause, stats)
	case container.Refused:
		t.refuse(v)
	}
	if v.Applied || v.Fate == container.Spared {
		t.tally.Merge(&t.doc.dates)
	}
	t.emit(event.Judged)
	if len(t.doc.tally.Findings) > 0 {
		t.doc.tally.PlaceFindings(t.folderOf(v.Member))
	}
	t.tally.Merge(&t.doc.tally)
	t.doc = document{}
}

// folderOf names a document's folder, with a slash at its end. An archive counts as a folder.
func (t *task) folderOf(member string) string {
	name := filepath.ToSlash(t.name)
	if member != "" || t.input.Name == worker.Stdin {
		name += "/" + strings.TrimPrefix(path.Clean("/"+member), "/")
	}
	folder, _ := path.Split(name)
	return cmp.Or(folder, "./")
}

// spare counts a document as it was read, since a seal or a late signature keeps it as it is.
func (t *task) spare(cause error, read rewrite.Stats) {
	t.doc.tally.Documents = 1
	t.doc.tally.Stats = rewrite.Stats{
		Values: read.Values, RegularBefore: read.RegularBefore, RegularAfter: read.RegularBefore,
		Dates: read.Dates, ReadableBefore: read.ReadableBefore, Readable: read.ReadableBefore,
		Unreadable: read.Unreadable, ReadOnly: read.ReadOnly, Cited: read.Cited,
	}
	t.doc.tally.Cited.Readable = read.Cited.ReadableBefore
	if finding, isFinding := t.findingOf(cause); isFinding {
		t.doc.tally.Findings = map[rewrite.Kind]int64{finding.Kind: 1}
		t.finding(finding)
		t.noteHeld(cause)
	}
}

// sealElement stands where other findings name an element.
const sealElement = "seal"

// findingOf returns the finding for a seal or an XML signature, unless a person has accepted it.
func (t *task) findingOf(cause error) (f rewrite.Finding, isFinding bool) {
	fix := t.fixFor(t.event.Member)
	holds, isHold := errors.AsType[fixity.Holds](cause)
	if !isHold {
		fault, _ := errors.AsType[*tokens.Error](cause)
		return rewrite.Options{Fix: fix}.SignedFinding(fault.Place)
	}
	hold := holds[0]
	f = rewrite.Finding{Place: t.doc.firstChange, Kind: rewrite.Sealed, Element: sealElement, Value: path.Base(filepath.ToSlash(hold.Seal))}
	if hold.Signed {
		f.Kind = rewrite.Signed
	}
	f.Message = fmt.Sprintf("it is left as it is, because %s %s", shortened(hold.Seal), hold.Reason)
	if fix != nil {
		text, found := fix(f.Element, f.Value)
		return f, !found || text != rewrite.FixKeep
	}
	return f, true
}

// shortened names a file from the working directory, if it lies under that.
func shortened(name string) string {
	if rel, isInside := storage.Within(name, storage.Resolve(".")); isInside {
		return rel
	}
	return name
}

func (t *task) refuse(v container.Verdict) {
	cause := v.Cause
	unread := report.Unread{Path: t.name, Member: v.Member, Cause: cause.Error()}
	if fault, hasPlace := errors.AsType[*tokens.Error](cause); hasPlace {
		if errors.Is(cause, rewrite.ErrSigned) {
			reason := fmt.Sprintf("%v, so the output's signature is broken; -o and -w carry such a document over", rewrite.ErrSigned)
			fault = &tokens.Error{Place: fault.Place, Reason: reason}
			cause = signedError{fault}
		}
		unread.Line, unread.Column, unread.Cause = fault.Line, fault.Column, fault.Reason
	}
	t.doc.tally.AddRefusal(unread)
	t.event.Err = cause
	t.emit(event.Failure)
	if !v.IsRepeat {
		t.tell(&event.Event{Kind: event.Failure, Path: t.name, Member: v.Member, Err: cause})
	}
}

// signedError is [rewrite.ErrSigned] with its place and its consequence.
type signedError struct{ fault *tokens.Error }

func (e signedError) Error() string   { return e.fault.Error() }
func (e signedError) Unwrap() []error { return []error{e.fault, rewrite.ErrSigned} }
