package container

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/container/zip"
)

var errBinary = errors.New("it holds binary data, not XML")

// begin notes whether a text is blank. Of two members with one name, the later counts.
func (v *visit) begin(member string, t *text) {
	if delete(v.cut, member); t.blank {
		v.cut.add(member)
	}
}

// edit hands a text to the job, if it is a document. The outcome is nil, a
// [*Refusal], or an error that ends the input.
func (v *visit) edit(member string, t *text, edits codec.Sink) (isDocument bool, outcome error) {
	switch t.content {
	case empty:
		v.job.Warn(member, "the file is empty")
		return false, nil
	case appleDouble:
		return false, nil
	case binaryData:
		return true, &Refusal{Cause: errBinary}
	}
	doc := Document{Member: member, Src: t.Cursor, Edits: edits, Compressed: t.codec != codec.Plain}
	if t.wide {
		return true, v.job.Edit(doc)
	}
	watcher := &zeroWatcher{src: t.Cursor, anyZero: t.isUncertain()}
	doc.Src = watcher
	outcome = v.job.Edit(doc)
	if watcher.found {
		return true, t.ifBinary()
	}
	return true, outcome
}

// zeroWatcher passes a text on, and fails from the read that meets the first zero byte of a zip's or a tar's header.
type zeroWatcher struct {
	src     io.Reader
	anyZero bool    // it fails at any zero byte
	tail    [8]byte // the last bytes that were read
	found   bool
}

func (w *zeroWatcher) Read(p []byte) (int, error) {
	n, err := w.src.Read(p)
	for at := 0; !w.found; at++ {
		i := bytes.IndexByte(p[at:n], 0)
		if i < 0 {
			break
		}
		at += i
		before := w.tailWith(p[:at])
		w.found = w.anyZero || bytes.HasPrefix(before[3:], []byte(zip.LocalMark)) || bytes.Contains(before[:], []byte("ustar"))
	}
	w.tail = w.tailWith(p[:n])
	if w.found {
		return 0, errBinary
	}
	return n, err
}

func (w *zeroWatcher) tailWith(more []byte) [8]byte {
	tail := w.tail
	more = more[max(0, len(more)-len(tail)):]
	copy(tail[copy(tail[:], tail[len(more):]):], more)
	return tail
}

// judge gives a document its verdict. It is called only once all the document's
// bytes are read, so that their checksums have been verified. wentOut says that
// edits have reached the output and cannot be taken back.
func (v *visit) judge(member string, outcome error, wentOut bool) (applied bool, err error) {
	verdict := Verdict{Member: member, Fate: Accepted, Applied: true}
	if outcome != nil {
		refusal, refused := errors.AsType[*Refusal](outcome)
		if !refused {
			return false, outcome
		}
		if isCutOff(refusal.Cause) {
			v.cut.add(member)
		}
		verdict = Verdict{Member: member, Fate: Refused, Cause: refusal.Cause, Applied: wentOut}
		if refusal.IsValid && !wentOut {
			verdict.Fate = Spared
		}
	}
	v.job.Judged(verdict)
	return verdict.Applied, nil
}

// Refuse gives its verdict to a member that cannot be read at all.
func (v *visit) Refuse(member string, cause error) {
	if v.isOpened {
		_, _ = v.judge(member, &Refusal{Cause: cause}, false)
	}
}

// Member implements [codec.Visitor].
func (v *visit) Member(name string, data *codec.Cursor, edits codec.Sink) (applied bool, err error) {
	if v.tap == nil {
		return v.member(name, data, edits)
	}
	return v.tap.Member(name, data, edits, func(data *codec.Cursor, edits codec.Sink) (bool, error) { return v.member(name, data, edits) })
}

// member passes an archive's member through the job, if that has asked for it.
func (v *visit) member(name string, data *codec.Cursor, edits codec.Sink) (applied bool, err error) {
	if !v.isOpened {
		return false, data.Drain(edits)
	}
	if IsArchiveName(name) {
		return v.innerArchive(name, data, edits)
	}
	head, err := data.Head()
	if err != nil {
		return false, err
	}
	var isDocument bool
	var outcome error
	if from := codec.Sniff(head); from == codec.Plain {
		isDocument, outcome = v.memberText(name, data, codec.Plain, edits)
	} else {
		isDocument, outcome = v.compressedMember(name, data, from, edits)
	}
	if _, isFormat := errors.AsType[codec.Error](outcome); isFormat {
		isDocument, outcome = true, &Refusal{Cause: outcome}
	} else if _, refused := errors.AsType[*Refusal](outcome); outcome != nil && !refused {
		return false, outcome
	}
	// data repeats its first error, so a fault of the archive itself ends the input here.
	if err := data.Drain(edits); err != nil || !isDocument {
		return false, err
	}
	return v.judge(name, outcome, false)
}

// memberText is edit for a member. One that only --include has selected is a
// document if it looks like XML.
func (v *visit) memberText(name string, src *codec.Cursor, from codec.Codec, edits codec.Sink) (isDocument bool, outcome error) {
	t, err := recognize(src, name, from)
	if err == nil {
		v.begin(name, t)
		err = t.misnamed()
	}
	switch {
	case err != nil:
		return false, err
	case t.archive != nil && IsDocumentName(name):
		v.job.PassedOver(name)
		return false, nil
	case t.archive != nil, !t.isMarkup() && !IsDocumentName(name):
		return false, nil
	case edits != nil && !from.Writable():
		return true, &Refusal{Cause: fmt.Errorf("redate does not write %s, so this member cannot be rewritten; --exclude passes over it", from)}
	}
	return v.edit(name, t, edits)
}

// compressedMember turns the edits of a member's text into one replacement of its compressed bytes.
func (v *visit) compressedMember(name string, data *codec.Cursor, from codec.Codec, edits codec.Sink) (isDocument bool, outcome error) {
	src := codec.Source{First: data}
	var dst *codec.Target
	if edits != nil {
		v.oldMember.Close()
		src = codec.Source{First: io.TeeReader(data, &v.oldMember), Again: func() io.Reader { return v.oldMember.Reader() }}
		dst = &codec.Target{Codec: from, InPlace: v.inPlace, Create: func(_, _ codec.Codec) (io.Writer, error) {
			v.newMember.Close()
			return &v.newMember, edits.Expect()
		}}
	}
	l, err := v.packer.OpenLayer(from, src, dst)
	if err != nil {
		return false, err
	}
	defer l.Close()
	isDocument, outcome = v.memberText(name, l.Text, from, l.Sink())
	if _, refused := errors.AsType[*Refusal](outcome); refused {
		l.Withdraw()
	} else if outcome != nil || !isDocument {
		return isDocument, outcome
	}
	if err := l.Text.Drain(l); err != nil {
		return true, err
	}
	written, err := l.Finish(func(message string) { v.job.Warn(name, message) })
	if err == nil && written {
		err = edit.Replace(edits, 0, data.Offset, v.newMember.Reader())
	}
	if err != nil {
		return true, err
	}
	return true, outcome
}
