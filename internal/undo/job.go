package undo

import (
	"cmp"
	"slices"

	"github.com/redate/redate/internal/changelog"
	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/pool"
)

// job takes one file's rewritings back.
type job struct {
	undo       *Undo
	path       string
	rewritings []changelog.Rewriting
	seen       []int32 // how often the member of each has come

	current           outcome // of the document under way
	restored, already int64
	hasRefused        bool
	oldest            *link       // the oldest rewriting that is taken back
	whole             pool.Digest // of the restored text, if the file is one document
}

type outcome struct {
	isLogged, isMet bool
	steps           int
	oldest          link
	digest          pool.Digest
	complaint       error
}

func (j *job) Opens(member string) bool {
	from, to := changelog.OfMember(j.rewritings, member)
	return from < to
}

// meet counts a document, and returns its rewritings, oldest first.
func (j *job) meet(member string) (own []changelog.Rewriting) {
	from, to := changelog.OfMember(j.rewritings, member)
	for i := from; i < to; i++ {
		if j.rewritings[i].Occurrence == int(j.seen[i]) {
			own = append(own, j.rewritings[i])
		}
		j.seen[i]++
	}
	return own
}

func (j *job) Edit(doc pool.Document) error {
	var links []link
	for _, r := range j.meet(doc.Member) {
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

func (j *job) Judged(v pool.Verdict) {
	o := j.current
	j.current = outcome{}
	// A member that could not even be unpacked is reported once, here.
	if from, to := changelog.OfMember(j.rewritings, v.Member); !o.isMet && from < to && j.seen[from] == 0 {
		j.meet(v.Member)
	}
	switch {
	case v.Fate == container.Refused:
		j.hasRefused = true
		j.undo.events.Failed(j.path, v.Member, v.Cause)
	case o.steps > 0:
		j.restored++
		if j.oldest == nil || changelog.InLogOrder(o.oldest.Rewriting, j.oldest.Rewriting) < 0 {
			j.oldest = &o.oldest
		}
		if v.Member == "" {
			j.whole = o.digest
		}
	case o.isLogged:
		j.already++
	}
	if o.complaint != nil && v.Applied {
		j.undo.events.Failed(j.path, v.Member, o.complaint)
	}
}

func (j *job) Warn(member, message string) { j.undo.events.Warned(j.path, member, message) }

func (j *job) Stage(pool.Staged) error { return nil }

func (j *job) End(r pool.Result) {
	if r.Err != nil {
		return
	}
	j.undo.Restored += j.restored
	j.undo.Already += j.already
	var missing []changelog.Rewriting
	for i, r := range j.rewritings {
		if r.Occurrence >= int(j.seen[i]) && (i == 0 || !r.SameDocument(j.rewritings[i-1])) {
			missing = append(missing, r)
		}
	}
	slices.SortFunc(missing, changelog.InLogOrder)
	for _, r := range missing {
		logged, err := j.undo.history.Document(r)
		j.undo.events.Failed(j.path, logged.Member, cmp.Or(err, errChanged))
	}
}
