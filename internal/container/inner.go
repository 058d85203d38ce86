package container

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
)

// innerSeparator stands between the name of an archive inside an archive and that of its member.
const innerSeparator = ":"

// InnerName returns a member's name in the innermost archive that holds it.
func InnerName(member string) string {
	for at := range len(member) {
		if strings.HasPrefix(member[at:], innerSeparator) && IsArchiveName(member[:at]) {
			return member[at+len(innerSeparator):]
		}
	}
	return member
}

// Opens asks the job and the tap about a member, and tells the job of an archive that stays closed.
func (v *visit) Opens(member string) bool {
	v.isOpened = v.job.Opens(member)
	if !v.isOpened && IsArchiveName(member) {
		v.job.PassedOver(member)
	}
	return v.isOpened || v.tap != nil && v.tap.Wants(member)
}

// MayOpen implements [codec.Visitor].
func (v *visit) MayOpen(member string) bool {
	return v.job.Opens(member) || v.tap != nil && v.tap.Wants(member)
}

func (v *visit) Link(member, target string) {
	if v.tap != nil {
		v.tap.Link(member, target)
	}
}

// innerJob is a job as the members of an inner archive reach it. It opens no third level.
type innerJob struct {
	outer     Job
	tap       Tap
	archive   string
	isReached bool // the outer job has seen a document
}

func (j *innerJob) nameOf(member string) string {
	if member == "" {
		return j.archive
	}
	return j.archive + innerSeparator + member
}

func (j *innerJob) Opens(member string) bool {
	return !IsArchiveName(member) && j.outer.Opens(j.nameOf(member))
}

func (j *innerJob) Edit(doc Document) error {
	j.isReached, doc.Member = true, j.nameOf(doc.Member)
	return j.outer.Edit(doc)
}

func (j *innerJob) Judged(v Verdict) {
	j.isReached, v.Member = true, j.nameOf(v.Member)
	j.outer.Judged(v)
}

func (j *innerJob) PassedOver(member string)    { j.outer.PassedOver(j.nameOf(member)) }
func (j *innerJob) Warn(member, message string) { j.outer.Warn(j.nameOf(member), message) }

func (j *innerJob) Wants(member string) bool   { return j.tap.Wants(j.nameOf(member)) }
func (j *innerJob) Link(member, target string) { j.tap.Link(j.nameOf(member), j.nameOf(target)) }

func (j *innerJob) Member(member string, data *codec.Cursor, edits codec.Sink, rewrite MemberFunc) (bool, error) {
	return j.tap.Member(j.nameOf(member), data, edits, rewrite)
}

// innerArchive rewrites a member that is an archive as an input of its own, and replaces all its bytes.
func (v *visit) innerArchive(name string, data *codec.Cursor, edits codec.Sink) (applied bool, err error) {
	old, fresh := &v.oldMember, &v.newMember
	old.Close()
	if _, err := io.Copy(old, data); err != nil {
		return false, err
	}
	src := codec.Source{Name: name, Size: old.Len(), First: old.Reader(), Again: func() io.Reader { return old.Reader() }, At: old}
	var dst *codec.Target
	if edits != nil {
		dst = &codec.Target{InPlace: true, Create: func(_, _ codec.Codec) (io.Writer, error) {
			fresh.Close()
			return fresh, edits.Expect()
		}}
	}
	job := &innerJob{outer: v.job, tap: v.tap, archive: name}
	var tap Tap
	if v.tap != nil {
		tap = job
	}
	result, err := Rewrite(v.packer, src, dst, job, tap)
	for member := range result.Cut {
		v.cut.add(job.nameOf(member))
	}
	switch _, isFormat := errors.AsType[codec.Error](err); {
	case isFormat && !job.isReached:
		v.Refuse(name, err)
		return false, nil
	case err != nil: // the verdicts so far cannot be taken back one by one
		return false, fmt.Errorf("its member %s: %w", name, err)
	case !result.Written:
		return false, nil
	}
	return true, edit.Replace(edits, 0, old.Len(), fresh.Reader())
}

func (v *visit) Warn(member, message string) { v.job.Warn(member, message) }
