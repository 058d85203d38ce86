package run

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/tokens"
)

// Judged is the only place where a document enters the input's counts, log and feed.
func (j *job) Judged(v container.Verdict) {
	observed := j.observer != nil && j.doc.opened
	stats := j.doc.tally.Stats
	if !v.Applied {
		j.dropEdits()
	}
	if len(j.doc.tally.Changes) > 0 {
		j.doc.tally.Changed = 1
	}
	switch v.Fate {
	case container.Accepted:
		j.doc.tally.Documents = 1
	case container.Spared:
		j.spare(v.Cause, stats)
	case container.Refused:
		j.refuse(v)
	}
	if v.Applied || v.Fate == container.Spared {
		j.tally.Merge(&j.doc.dates)
	} else if observed {
		j.observer.DropDates()
	}
	if j.recorder != nil {
		j.err = cmp.Or(j.err, j.recorder.Judged(v))
	}
	if observed {
		j.err = cmp.Or(j.err, j.observer.End())
	}
	j.tally.Merge(&j.doc.tally)
	j.doc = document{}
}

func (j *job) dropEdits() {
	j.doc.tally = report.Tally{}
	if j.doc.opened && j.observer != nil {
		j.observer.DropEdits()
	}
	if j.doc.opened && j.recorder != nil {
		j.recorder.Drop()
	}
}

// spare counts a document as it was read, since its signature came after the first changes.
func (j *job) spare(cause error, read rewrite.Stats) {
	j.doc.tally.Documents = 1
	j.doc.tally.Stats = rewrite.Stats{
		Values: read.Values, RegularBefore: read.RegularBefore, RegularAfter: read.RegularBefore,
		Dates: read.Dates, ReadableBefore: read.ReadableBefore, Readable: read.ReadableBefore,
	}
	finding := rewrite.Finding{Kind: rewrite.Signed, Element: "Signature", Message: "a rewrite would break the XML signature"}
	if fault, hasPlace := errors.AsType[*tokens.Error](cause); hasPlace {
		finding.Place = fault.Place
	}
	if !j.isAccepted(finding) {
		j.doc.tally.Findings = map[rewrite.Kind]int64{rewrite.Signed: 1}
		j.finding(finding)
	}
}

// isAccepted reports whether a person has decided to keep what a finding is about.
func (j *job) isAccepted(f rewrite.Finding) bool {
	fix := j.fixFor(j.doc.member)
	if fix == nil {
		return false
	}
	text, found := fix(f.Element, f.Value)
	return found && text == rewrite.FixKeep
}

func (j *job) refuse(v container.Verdict) {
	cause := v.Cause
	unread := report.Unread{Path: j.name, Member: v.Member, Cause: cause.Error()}
	if fault, hasPlace := errors.AsType[*tokens.Error](cause); hasPlace {
		if errors.Is(cause, rewrite.ErrSigned) {
			reason := fmt.Sprintf("%v, so the output's signature is broken; -o and -w carry such a document over", rewrite.ErrSigned)
			fault = &tokens.Error{Place: fault.Place, Reason: reason}
			cause = signedError{fault}
		}
		unread.Line, unread.Column, unread.Cause = fault.Line, fault.Column, fault.Reason
	}
	j.doc.tally.AddRefusal(unread)
	if j.observer != nil {
		j.observer.Refused(v.Member, cause)
	}
	j.handler.fail(j.name, v.Member, cause)
}

// signedError is [rewrite.ErrSigned] with its place and its consequence.
type signedError struct{ fault *tokens.Error }

func (e signedError) Error() string   { return e.fault.Error() }
func (e signedError) Unwrap() []error { return []error{e.fault, rewrite.ErrSigned} }
