package undo

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/records/changelog"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/worker"
)

// job takes one file's rewritings back.
type job struct {
	undo       *Undo
	path       string
	rewritings []changelog.Rewriting
	seen       []int32       // how often a member has come, at the index of its first rewriting
	unread     map[int]error // by the same index: why a member of that name could not be unpacked

	current           outcome // of the document under way
	restored, already int64
	hasRefused        bool
	isReplaced        bool           // by its backup, unread
	oldest            *link          // the oldest rewriting that is taken back
	whole             storage.Digest // of the restored text, if the file is one document
}

type outcome struct {
	isLogged, isMet bool
	steps           int
	oldest          link
	digest          storage.Digest
	complaint       error
}

func (j *job) Opens(member string) bool {
	from, to := changelog.OfMember(j.rewritings, member)
	return from < to || container.IsArchiveName(member) && j.undo.history.HasInnerMembers
}

// Restart implements [worker.Job].
func (j *job) Restart() {
	clear(j.seen)
	*j = job{undo: j.undo, path: j.path, rewritings: j.rewritings, seen: j.seen}
}

// visit counts a document, and returns its rewritings, oldest first.
func (j *job) visit(member string) []changelog.Rewriting {
	first, end := changelog.OfMember(j.rewritings, member)
	if first == end {
		return nil
	}
	named, occurrence := j.rewritings[first:end], int(j.seen[first])
	j.seen[first]++
	from := sort.Search(len(named), func(i int) bool { return named[i].Occurrence >= occurrence })
	to := sort.Search(len(named), func(i int) bool { return named[i].Occurrence > occurrence })
	return named[from:to]
}

func (j *job) Edit(doc container.Document) error {
	var links []link
	for _, r := range j.visit(doc.Member) {
		logged, err := j.undo.history.Document(r)
		if err != nil {
			return err
		}
		links = append(links, link{r, logged})
	}
	j.current = outcome{isMet: true, isLogged: len(links) > 0}
	if len(links) == 0 {
		return nil
	}
	d := documents.Get().(*document)
	defer d.close()
	d.history, d.rules = j.undo.history, j.undo.options.Rules
	if err := d.read(doc.Src); err != nil {
		return err
	}
	restore := d.restore
	if len(d.rules) > 0 {
		restore = d.restoreRules
	}
	if err := restore(chainsOf(links)); err == errPartly {
		j.current.complaint = err
	} else if err != nil {
		return err
	}
	j.current.steps, j.current.oldest, j.current.digest = d.steps, d.oldest, d.digest
	return d.send(doc.Edits)
}

func (j *job) Judged(v container.Verdict) {
	o := j.current
	j.current = outcome{}
	switch {
	case !o.isMet:
		j.noteUnread(v)
	case !o.isLogged: // it only shares its name with a logged member
	case v.Fate != container.Accepted:
		j.hasRefused = true
		if v.Fate == container.Spared {
			v.Cause = fmt.Errorf("not restored, because %w; --force overrules that", v.Cause)
		}
		if !v.IsRepeat {
			j.undo.tell(event.Failure, j.path, v.Member, v.Cause)
		}
	case o.steps > 0:
		j.restored++
		if j.oldest == nil || changelog.InLogOrder(o.oldest.Rewriting, j.oldest.Rewriting) < 0 {
			j.oldest = &o.oldest
		}
		if v.Member == "" {
			j.whole = o.digest
		}
	default:
		j.already++
	}
	if o.complaint != nil && v.Applied && !v.IsRepeat {
		j.undo.tell(event.Failure, j.path, v.Member, o.complaint)
	}
}

// noteUnread keeps the fault of a member that Edit has not seen. The log does not count such a
// member among those of its name, so the fault matters only if a logged one is missing at the end.
func (j *job) noteUnread(v container.Verdict) {
	first, end := changelog.OfMember(j.rewritings, v.Member)
	if first == end {
		return
	}
	if j.unread == nil {
		j.unread = map[int]error{}
	}
	j.unread[first] = v.Cause
}

func (j *job) Warn(member, message string) {
	j.undo.tell(event.Warning, j.path, member, errors.New(message))
}

func (j *job) Stage(worker.Staged) error { return nil }

func (j *job) End(r worker.Result) {
	if r.Err != nil {
		return
	}
	j.undo.Restored += j.restored
	j.undo.Already += j.already
	type absence struct {
		changelog.Rewriting
		cause error
	}
	var missing []absence
	first := 0
	for i, r := range j.rewritings {
		if !r.SameMember(j.rewritings[first]) {
			first = i
		}
		isOldest := i == first || r.Occurrence != j.rewritings[i-1].Occurrence
		if isOldest && j.isReplaced {
			j.undo.Restored++
		} else if isOldest && r.Occurrence >= int(j.seen[first]) {
			missing = append(missing, absence{r, cmp.Or(j.unread[first], errChanged)})
		}
	}
	slices.SortFunc(missing, func(a, b absence) int { return changelog.InLogOrder(a.Rewriting, b.Rewriting) })
	for _, m := range missing {
		logged, err := j.undo.history.Document(m.Rewriting)
		j.undo.tell(event.Failure, j.path, logged.Member, cmp.Or(err, m.cause))
	}
}

func (j *job) PassedOver(string) {}
