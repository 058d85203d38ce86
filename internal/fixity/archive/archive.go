// Package archive keeps the seals among an archive's members true.
//
// A manifest may stand before its payload or after it, and most archives have none. So the first
// pass is a usual rewrite until it meets a seal. If it does, it only gathers the seals from there on.
// A second pass then finds the members' new sums, and a third writes the archive.
package archive

import (
	"context"
	"encoding/gob"
	"path"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/update"
	"github.com/redate/redate/internal/spool"
)

// Job is a job that can take its input from the start again.
type Job interface {
	container.Job
	// Restart voids all verdicts so far.
	Restart()
}

// Pass is one call of [container.Rewrite] on the input. Unless writes is set, it needs no output.
type Pass func(job container.Job, tap container.Tap, writes bool) (container.Result, error)

// Input is a file that may turn out to be an archive.
type Input struct {
	Name     string
	Holds    update.Holds // on the whole file; then nothing is written
	Force    update.Force
	Restores bool // a false line fails no member
	Access   Access
}

// Access says how often an input can be read, and its output written.
type Access uint8

// The kinds of access.
const (
	Repeated    Access = iota
	SealsFirst         // the output cannot be taken back, but the seals are quickly found
	Streamed           // the output cannot be taken back
	WithoutSeal        // the input cannot be read again, or no seal matters to the run
)

// Result adds to that of the last pass.
type Result struct {
	container.Result
	HasRefusal bool             // a document has a fault
	Replaced   int              // how many checksum files
	Forced     map[string]int64 // by each seal that is now false, how many members break it
}

type stage uint8

const (
	firstPass stage = iota // no seal has come so far
	gathering              // one has, so this pass is void
	measuring
	writing
	streaming // the only pass, for an output that cannot be taken back
	ignoring  // the only pass, or the last over an archive without seals
)

// archive is the [container.Tap] of each pass.
type archive struct {
	Input
	ctx    context.Context
	stage  stage
	result Result

	members members
	index   *update.Index
	stream  streamed

	holds   map[string]error // by path: why a member stays as it is
	changes spool.Buffer     // each changedMember; a later member may still hold it back
	encoder *gob.Encoder     // of changes
	revised memberStore
}

// Rewrite makes as many passes as the input's seals need. A document with edits
// that a seal holds back gets the verdict Spared, with [update.Holds] as its cause.
func Rewrite(ctx context.Context, in Input, job Job, pass Pass) (Result, error) {
	a := &archive{Input: in, ctx: ctx, stage: [...]stage{firstPass, gathering, streaming, ignoring}[in.Access]}
	defer a.members.close()
	defer a.stream.pending.Close()
	defer a.revised.content.Close()
	defer a.changes.Close()
	var told counts
	for {
		w := &watcher{Job: job, archive: a, told: &told, isTrial: a.stage == gathering || a.stage == measuring}
		result, err := pass(w, a, !w.isTrial && a.Holds == nil)
		switch {
		case err != nil:
		case a.stage == gathering && a.members.hasNewTargets: // one may have stood before its link
			a.members.hasNewTargets = false
		case a.stage == gathering && a.members.seals.places == nil:
			a.stage = ignoring
		case a.stage == gathering:
			a.stage, err = measuring, a.buildIndex()
		case a.stage == measuring:
			a.stage, err = writing, a.revise()
		default:
			a.result.Result, a.result.HasRefusal = result, w.hasRefusal
			return a.result, nil
		}
		if err != nil {
			return Result{}, err
		}
		job.Restart()
	}
}

// Wants implements [container.Tap].
func (a *archive) Wants(member string) bool {
	if a.stage == writing {
		_, isRevised := a.revised.places[pathOf(member)]
		return isRevised
	}
	return a.stage != measuring && a.stage != ignoring && (kindOf(member) != find.None || a.members.isTarget[pathOf(member)])
}

func kindOf(member string) find.Kind { return find.KindOf(path.Base(container.InnerName(member))) }

// Link implements [container.Tap].
func (a *archive) Link(member, target string) {
	if a.stage <= gathering && a.members.addLink(member, target) {
		a.stage = gathering
	}
}

// Member implements [container.Tap].
func (a *archive) Member(member string, data *codec.Cursor, edits codec.Sink, rewrite container.MemberFunc) (applied bool, err error) {
	switch a.stage {
	case ignoring:
		return rewrite(data, edits)
	case measuring:
		return false, a.measure(pathOf(member), data, rewrite)
	case writing:
		text, err := a.revised.Open(a.ctx, pathOf(member))
		if err != nil {
			return rewrite(data, edits)
		}
		if err := data.Drain(nil); err != nil || edits == nil {
			return false, err
		}
		return true, edit.Replace(edits, 0, data.Offset, text.Stream())
	}
	claims, isSeal, data, err := a.members.look(member, data, a.stage == streaming)
	switch {
	case err != nil:
		return false, err
	case a.stage == streaming:
		return a.passOn(member, claims, data, edits, rewrite)
	case !isSeal && a.stage == gathering && !container.IsArchiveName(member):
		return false, data.Drain(nil)
	case !isSeal:
		return rewrite(data, edits)
	}
	a.stage = gathering
	return false, a.members.seals.add(pathOf(member), data)
}
