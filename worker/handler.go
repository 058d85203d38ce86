package worker

import (
	"bufio"
	"errors"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/destination"
	"github.com/redate/redate/internal/pool"
)

// handlerFront makes a Handler into the pool's.
type handlerFront struct{ Handler }

func (h handlerFront) Begin(input pool.Input) pool.Job {
	return &jobFront{handler: h.Handler, input: Input{Name: input.Name, Path: input.Path, Output: input.Output, Selects: input.Selects}}
}

func (h handlerFront) Finished(r pool.Result) { h.Handler.Finished(resultOf(r)) }

// Noted passes on a stale checksum file as one that is left out.
func (h handlerFront) Noted(n pool.Notice) {
	if n.Kind == destination.Stale {
		h.Handler.Finished(Result{Name: n.Name, Outcome: Ignored, Err: errors.New(n.Reason)})
	}
}

func resultOf(r pool.Result) Result { return Result{r.Name, Outcome(r.Outcome), r.Err} }

// jobFront begins its Job only when there is something to tell it, so a file that is only copied has none.
type jobFront struct {
	handler Handler
	input   Input
	job     Job
}

func (j *jobFront) begun() Job {
	if j.job == nil {
		j.job = j.handler.Begin(j.input)
	}
	return j.job
}

func (j *jobFront) Opens(member string) bool    { return j.begun().Opens(member) }
func (j *jobFront) Warn(member, message string) { j.begun().Warn(member, message) }
func (j *jobFront) Stage(pool.Staged) error     { return j.begun().Stage() }

func (j *jobFront) Edit(doc pool.Document) error {
	err := j.rewrite(doc)
	if refusal, refused := errors.AsType[*Refusal](err); refused {
		return (*pool.Refusal)(refusal)
	}
	return err
}

func (j *jobFront) rewrite(doc pool.Document) error {
	src := buffers.Get().(*bufio.Reader)
	defer func() {
		src.Reset(nil)
		buffers.Put(src)
	}()
	if doc.Edits == nil {
		src.Reset(doc.Src)
		return j.begun().Rewrite(Document{Member: doc.Member, Src: src, Changing: func() {}})
	}
	c := &copyAsEdits{src: doc.Src, edits: doc.Edits}
	src.Reset(c)
	err := j.begun().Rewrite(Document{Member: doc.Member, Src: src, Dst: c, Changing: c.change})
	if endErr := c.end(src.Buffered()); endErr != nil {
		return endErr
	}
	return err
}

func (j *jobFront) Judged(v pool.Verdict) {
	if v.Fate == container.Refused {
		j.begun().Refused(v.Member, v.Cause)
	}
}

func (j *jobFront) End(r pool.Result) {
	if j.job != nil {
		j.job.End(resultOf(r))
	}
}

func (*jobFront) PassedOver(string) {}
