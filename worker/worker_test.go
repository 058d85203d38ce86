package worker_test

import (
	"archive/tar"
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/md5"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/records/state"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/flock"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/worker"
)

const before, after = "<d><day>2</day></d>\n", "<d><day>02</day></d>\n"

// handler pads days, and notes what it is told.
type handler struct {
	edit   func(container.Document) error // nil to pad days
	mu     sync.Mutex
	events []string
}

func (h *handler) note(event string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.events = append(h.events, event)
}

func (h *handler) Begin(input worker.Input) worker.Task { return task{h, input} }
func (h *handler) Sync() error                          { return nil }

func (h *handler) Finished(r worker.Result) {
	h.note(filepath.Base(r.Name) + " " + [...]string{"unchanged", "rewritten", "copied", "skipped", "ignored", "failed"}[r.Outcome])
}

type task struct {
	*handler
	input worker.Input
}

func (task) Restart() {}

func (k task) Run(t *worker.Transfer) error { return t.Rewrite(k) }
func (k task) Opens(member string) bool     { return k.input.Selects(member) }
func (k task) Warn(_, message string)       { k.note(message) }
func (k task) PassedOver(string)            {}
func (k task) Stage(worker.Staged) error    { return nil }
func (k task) End(worker.Result)            {}

func (k task) Judged(v container.Verdict) {
	if v.Fate == container.Refused {
		k.note("refused " + v.Member)
	}
}

func (k task) Edit(doc container.Document) (err error) {
	if k.edit != nil {
		return k.edit(doc)
	}
	send := func(c rewrite.Change) {
		if doc.Edits != nil {
			err = cmp.Or(err, doc.Edits.Edit(edit.Edit{Offset: c.Splice.Offset, Len: int64(len(c.Splice.Old)), New: c.Splice.New}))
		}
	}
	if _, fault := rewrite.Copy(nil, doc.Src, rewrite.Options{OnChange: send}); fault != nil && err == nil {
		return &container.Refusal{Cause: fault}
	}
	return err
}

// configOf returns one with a local store.
func configOf(to destination.Config, paths ...string) worker.Config {
	to.Notify = func(storage.Notice) {}
	return worker.Config{Config: to, Paths: paths, Jobs: 2, Stores: storage.Stores{Local: new(local.Store)}}
}

var inPlace = destination.Config{InPlace: true}

// run returns the handler's events, sorted.
func (h *handler) run(t *testing.T, config worker.Config, resume worker.Resume) string {
	pool, err := worker.New(t.Context(), config)
	testkit.Must(t, err)
	defer pool.Close()
	total, known := pool.Measure(t.Context())
	if err := pool.Run(t.Context(), h, resume); err != nil {
		h.note("the run failed")
	}
	if known && total != pool.Bytes() {
		t.Errorf("%d bytes of progress, of %d", pool.Bytes(), total)
	}
	slices.Sort(h.events)
	return strings.Join(h.events, ", ")
}

func run(t *testing.T, config worker.Config) string {
	return new(handler).run(t, config, worker.Resume{})
}

// read takes gzip off.
func read(t *testing.T, dir, name string) string {
	data, err := os.ReadFile(filepath.Join(dir, name))
	testkit.Must(t, err)
	if z, err := gzip.NewReader(bytes.NewReader(data)); err == nil {
		data, err = io.ReadAll(z)
		testkit.Must(t, err)
	}
	return string(data)
}

func packed(text string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	io.WriteString(z, text)
	z.Close()
	return b.String()
}

func archive(docs ...string) string {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for i, doc := range docs {
		w.WriteHeader(&tar.Header{Name: fmt.Sprint(i, ".xml"), Size: int64(len(doc))})
		io.WriteString(w, doc)
	}
	w.Close()
	return b.String()
}

func TestEachKindOfInputInAMirrorAndInPlace(t *testing.T) {
	const broken = "<d><day>2</day>"
	lead := "<p>" + strings.Repeat("text ", 1<<20) + "</p>"
	in := testkit.Files{
		"a.xml": before, "regular.xml": after, "notes.txt": before, "late.xml.gz": packed(lead + before),
		"set.tar.gz": packed(archive(before, broken, lead+before)), "cut.xml.gz": packed(before)[:20],
	}.Write(t)
	out := t.TempDir()
	const documents = "a.xml rewritten, cut.xml.gz failed, late.xml.gz rewritten, %srefused 1.xml, regular.xml unchanged, set.tar.gz rewritten"
	for _, c := range []struct {
		to          destination.Config
		dir, others string
	}{{destination.Config{Output: out}, out, "notes.txt copied, "}, {inPlace, in, ""}} {
		testkit.Same(t, "events", run(t, configOf(c.to, in)), fmt.Sprintf(documents, c.others))
		for name, want := range map[string]string{
			"a.xml": after, "regular.xml": after, "notes.txt": before, "late.xml.gz": lead + after, "set.tar.gz": archive(after, broken, lead+after),
		} {
			testkit.Same(t, name, read(t, c.dir, name), want)
		}
	}
}

func TestATaskThatStopsEarlyKeepsTheRest(t *testing.T) {
	for _, readTag := range []func(io.Reader) error{
		func(src io.Reader) error { _, err := bufio.NewReader(src).ReadString('>'); return err },
		func(src io.Reader) error { _, err := xml.NewDecoder(src).RawToken(); return err },
	} {
		rest := strings.Repeat("<p>text</p>", 1000) + "</d>"
		in := testkit.Files{"a.xml": "<d>" + rest, "set.tar.gz": packed(archive("<d></d>", "<d>"+rest))}.Write(t)
		h := handler{edit: func(doc container.Document) error {
			return cmp.Or(readTag(doc.Src), doc.Edits.Edit(edit.Edit{Len: 3, New: []byte("<d new='1'>")}))
		}}
		h.run(t, configOf(inPlace, in), worker.Resume{})
		testkit.Same(t, "a.xml", read(t, in, "a.xml"), "<d new='1'>"+rest)
		testkit.Same(t, "set.tar.gz", read(t, in, "set.tar.gz"), archive("<d new='1'></d>", "<d new='1'>"+rest))
	}
}

func TestAStreamAndNoDestination(t *testing.T) {
	var out strings.Builder
	config := configOf(destination.Config{Stream: &out}, worker.Stdin)
	config.Stdin = strings.NewReader(before)
	new(handler).run(t, config, worker.Resume{})
	testkit.Same(t, "the stream", out.String(), after)

	files := testkit.Files{"a.xml": before}
	in := files.Write(t)
	testkit.Same(t, "events", run(t, configOf(destination.Config{}, in)), "a.xml unchanged")
	files.AreIn(t, in)
}

func TestAStateSkips(t *testing.T) {
	config := configOf(inPlace, testkit.Files{"a.xml": before}.Write(t))
	record := destination.Record{Path: filepath.Join(t.TempDir(), "state"), Local: new(local.Store)}
	for _, want := range []string{"a.xml rewritten", "a.xml skipped"} {
		file, err := state.Open(record, false)
		testkit.Must(t, err)
		testkit.Same(t, "events", new(handler).run(t, config, worker.Resume{State: file}), want)
		testkit.Must(t, file.Close())
	}
}

func TestASecondPoolIsLockedOut(t *testing.T) {
	dir := t.TempDir()
	first, err := worker.New(t.Context(), configOf(inPlace, dir))
	testkit.Must(t, err)
	if _, err := worker.New(t.Context(), configOf(inPlace, dir)); !errors.Is(err, flock.ErrHeld) {
		t.Errorf("the second pool gets %v", err)
	}
	first.Close()
	run(t, configOf(inPlace, dir))
}

func TestAFileThatChangesMeanwhileIsNotReplaced(t *testing.T) {
	in := testkit.Files{"a.xml": before}.Write(t)
	h := handler{edit: func(doc container.Document) error {
		_, err := io.ReadAll(doc.Src)
		return errors.Join(err, doc.Edits.Edit(edit.Edit{New: []byte(" ")}), os.WriteFile(filepath.Join(in, "a.xml"), []byte("<new/>"), 0o666))
	}}
	testkit.Same(t, "events", h.run(t, configOf(inPlace, in), worker.Resume{}), "a.xml failed")
	testkit.Files{"a.xml": "<new/>"}.AreIn(t, in)
}

// Whichever write fails, each file is whole, and the next run ends as if nothing had happened.
func TestEveryFailureOfTheStoreIsMadeGood(t *testing.T) {
	withSums := func(doc string) testkit.Files {
		line := func(name, text string) string { return fmt.Sprintf("%x  %s\n", md5.Sum([]byte(text)), name) }
		return testkit.Files{"a.xml": doc, "a.xml.md5": line("a.xml", doc), "sub/b.xml": doc, "MD5SUMS": line("sub/b.xml", doc)}
	}
	old, fresh := withSums(before), withSums(after)
	for _, isMirror := range []bool{false, true} {
		for step := int64(1); ; step++ {
			in := old.Write(t)
			to, out := destination.Config{InPlace: true, BackupDir: t.TempDir()}, in
			if isMirror {
				out = t.TempDir()
				to = destination.Config{Output: out}
			}
			config, store := configOf(to, in), &testkit.Faulty{Store: new(local.Store), FailAt: step}
			config.Stores.Local = store
			events := run(t, config)
			if !store.HasFailed() {
				fresh.AreIn(t, out)
				break
			}
			for name, content := range testkit.ReadFiles(out) {
				if !strings.Contains(name, storage.PendingPrefix) && content != old[name] && content != fresh[name] {
					t.Fatalf("step %d leaves %s as %q", step, name, content)
				}
			}
			if !strings.Contains(events, "failed") {
				fresh.AreIn(t, out)
			}
			run(t, configOf(to, in))
			fresh.AreIn(t, out)
		}
	}
}
