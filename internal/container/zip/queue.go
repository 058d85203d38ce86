package zip

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/spool"
)

// A member passes through two queues, both in the order of the file:
//
//	directory -> ahead -> visitor -> behind -> edits
//
// The crew inflates the members that are ahead, and packs those that are behind. Only
// the walk's goroutine reads the file for them, calls the visitor and sends edits. A member
// that the crew does not take is read, inflated and packed in its turn.

const (
	// The crew takes members between these sizes. Inflating less packed data costs less than
	// handing it over, and the layer of a longer text has goroutines of its own.
	minCrewData, maxCrewText = 1 << 10, 4 << 20
	layerMemory              = 768 << 10 // about what an open layer holds, besides text

	maxAhead = 256 // members, with those that are not read
	// maxLead is how many bytes of the file the members ahead may span. So the walk
	// and the copying of unchanged bytes stay within a remote file's cached blocks.
	maxLead = 2 << 20
)

// queued is a member on its way through the walk.
type queued struct {
	zipMember
	name  string
	layer *codec.Layer // nil unless it is open

	// These are set if the crew has taken the member.
	reserved int64      // of the crew's memory
	task     codec.Task // the latest; the layer and the fields below are the task's until it is done

	*buffers // nil until a layer needs them

	// These are the results of pack.
	isWritten bool
	text      codec.Sum
	warning   string
	err       error
}

// buffers hold a member's packed data.
type buffers struct {
	old []byte // only for the crew
	new spool.Buffer
}

var spareBuffers = sync.Pool{New: func() any { return &buffers{new: spool.Buffer{Limit: codec.SpoolMemory}} }}

// enqueue takes the next record of the directory.
func (w *zipWalk) enqueue(record zipHeader) error {
	m := &queued{name: string(record.name()), zipMember: zipMember{record: zipHeader{zipRecord, slices.Clone(record.raw)}, numbers: record.numbers()}}
	m.at = w.zip.base + m.numbers[localOffset]
	m.dataAt = m.at + int64(zipLocal.fixed) // at the least
	for len(w.ahead) == maxAhead || len(w.ahead) > 0 && m.at+m.numbers[packedSize]-w.ahead[0].at > maxLead {
		if err := w.visitOldest(); err != nil {
			return err
		}
	}
	if w.suitsCrew(m) {
		if err := w.reserve(m); err != nil {
			return err
		}
	}
	if m.reserved > 0 {
		w.inflateAhead(m)
	}
	w.ahead = append(w.ahead, m)
	for len(w.ahead) > 0 && w.ahead[0].task == nil { // it would gain nothing by waiting
		if err := w.visitOldest(); err != nil {
			return err
		}
	}
	return nil
}

func (w *zipWalk) suitsCrew(m *queued) bool {
	return w.packer.Crew.HasIdleCore() && m.method() == codec.Deflate &&
		minCrewData <= m.numbers[packedSize] && m.numbers[packedSize] <= maxLead && m.numbers[plainSize] <= maxCrewText &&
		m.record.isFile() && whyUnreadInZip(m.record) == nil && w.visitor.MayOpen(m.name)
}

// reserve gets memory for a member, if need be by completing earlier ones. It gets none if other zips have it all.
func (w *zipWalk) reserve(m *queued) (err error) {
	need := layerMemory + m.numbers[plainSize] + 2*m.numbers[packedSize]
	for err == nil && !w.packer.Crew.Reserve(need) {
		switch {
		case len(w.behind) > len(w.ahead):
			err = w.sendOldest()
		case len(w.ahead) > 0:
			err = w.visitOldest()
		default:
			return nil
		}
	}
	if err == nil {
		m.reserved = need
	}
	return err
}

// inflateAhead reads a member, and hands it to the crew. After a failure the
// member is read again in its turn, so that faults are reported in the order of the file.
func (w *zipWalk) inflateAhead(m *queued) {
	m.buffers = spareBuffers.Get().(*buffers)
	err := w.readHeaders(&m.zipMember, true)
	if err == nil {
		m.old, err = w.zip.read(m.old, m.dataAt, int(m.numbers[packedSize]))
	}
	if err == nil {
		err = w.openLayer(m, func() io.Reader { return bytes.NewReader(m.old) })
	}
	if err != nil {
		w.release(m)
		return
	}
	m.local.raw = slices.Clone(m.local.raw)
	m.task = w.packer.Crew.Go(func() { m.layer.InflateAhead(m.numbers[plainSize]) })
}

// visitOldest gives the first member ahead its turn, and sends those behind that are packed.
func (w *zipWalk) visitOldest() error {
	m := w.ahead[0]
	w.ahead = slices.Delete(w.ahead, 0, 1)
	applied, err := w.visit(m)
	switch {
	case err != nil:
		w.release(m)
		return m.withName(err)
	case !applied || !m.layer.Edited:
		w.release(m)
	case m.task != nil:
		m.task, w.behind = w.packer.Crew.Go(m.pack), append(w.behind, m)
	default:
		m.pack()
		w.behind = append(w.behind, m)
		return w.sendAll() // its buffers and its header are not reserved for it
	}
	for len(w.behind) > 0 && w.behind[0].task.IsDone() {
		if err := w.sendOldest(); err != nil {
			return err
		}
	}
	return nil
}

// pack completes the member's new data.
func (m *queued) pack() {
	m.isWritten, m.err = m.layer.Finish(func(message string) { m.warning = message })
	m.text = m.layer.NewSum()
	m.layer.Close()
	m.layer = nil
}

// sendOldest sends the edits of the first member behind.
func (w *zipWalk) sendOldest() error {
	m := w.behind[0]
	w.behind = slices.Delete(w.behind, 0, 1)
	defer w.release(m)
	m.wait()
	if m.warning != "" {
		w.visitor.Warn(m.name, m.warning)
	}
	if m.err != nil || !m.isWritten {
		return m.withName(m.err)
	}
	return m.withName(w.editMember(m.zipMember, &m.new, m.text))
}

func (w *zipWalk) sendAll() (err error) {
	for err == nil && len(w.behind) > 0 {
		err = w.sendOldest()
	}
	return err
}

// drain completes the members in both queues.
func (w *zipWalk) drain() error {
	for len(w.ahead) > 0 {
		if err := w.visitOldest(); err != nil {
			return err
		}
	}
	return w.sendAll()
}

// abandon drops the members that an error has left in the queues.
func (w *zipWalk) abandon() {
	for _, m := range slices.Concat(w.ahead, w.behind) {
		w.release(m)
	}
}

// release gives back all that a member holds.
func (w *zipWalk) release(m *queued) {
	if m.wait(); m.layer != nil {
		m.layer.Close()
	}
	if m.buffers != nil {
		m.new.Close()
		spareBuffers.Put(m.buffers)
	}
	if m.reserved > 0 {
		w.packer.Crew.Release(m.reserved)
	}
	m.layer, m.buffers, m.task, m.reserved = nil, nil, nil, 0
}

func (m *queued) wait() {
	if m.task != nil {
		<-m.task
	}
}

// withName adds the member's name to an error, which may be nil.
func (m *queued) withName(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", m.name, err)
}
