package worker_test

import (
	"archive/tar"
	"bufio"
	"bytes"
	"compress/gzip"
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

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/worker"
)

const before, after = "<d><day>2</day></d>\n", "<d><day>02</day></d>\n"

// handler is a program as one would write it against this package: it copies each document to Dst.
type handler struct {
	mu     sync.Mutex
	events []string
	bytes  int64
}

func (h *handler) note(event string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.events = append(h.events, event)
}

func (h *handler) Progress(n int64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.bytes += n
}

func (h *handler) Begin(input worker.Input) worker.Job { return job{h, input} }
func (h *handler) Sync() error                         { return nil }

func (h *handler) Finished(r worker.Result) {
	h.note(filepath.Base(r.Name) + " " + [...]string{"unchanged", "rewritten", "copied", "skipped", "ignored", "failed"}[r.Outcome])
}

type job struct {
	*handler
	input worker.Input
}

func (j job) Opens(member string) bool       { return j.input.Selects(member) }
func (j job) Refused(member string, _ error) { j.note("refused " + member) }
func (j job) Warn(_, message string)         { j.note(message) }
func (j job) Stage() error                   { return nil }
func (j job) End(worker.Result)              {}

func (j job) Rewrite(doc worker.Document) error {
	if _, err := rewrite.Copy(doc.Dst, doc.Src, rewrite.Options{OnChange: func(rewrite.Change) { doc.Changing() }}); err != nil {
		return &worker.Refusal{Cause: err}
	}
	return nil
}

// run returns the handler's events, sorted.
func run(t *testing.T, config worker.Config, ledger worker.Ledger) string {
	config.Jobs = 2
	pool, err := worker.New(t.Context(), config)
	testkit.Must(t, err)
	defer pool.Close()
	total, known := pool.Measure(t.Context())
	var h handler
	testkit.Must(t, pool.Run(t.Context(), &h, ledger))
	if known && total != h.bytes {
		t.Errorf("%d bytes of progress, of %d", h.bytes, total)
	}
	slices.Sort(h.events)
	return strings.Join(h.events, ", ")
}

func write(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, content := range files {
		testkit.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
	return dir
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

func TestAJobThatWritesToDst(t *testing.T) {
	const broken = "<d><day>2</day>"
	lead := "<p>" + strings.Repeat("text ", 1<<20) + "</p>"
	in := write(t, map[string]string{
		"a.xml": before, "regular.xml": after, "notes.txt": before, "late.xml.gz": packed(lead + before),
		"set.tar.gz": packed(archive(before, broken, lead+before)), "cut.xml.gz": packed(before)[:20],
	})
	out := t.TempDir()
	const documents = "a.xml rewritten, cut.xml.gz failed, late.xml.gz rewritten, %srefused 1.xml, regular.xml unchanged, set.tar.gz rewritten"
	for _, c := range []struct {
		config      worker.Config
		dir, others string
	}{
		{worker.Config{Mode: worker.ToOutput, Paths: []string{in}, Output: out}, out, "notes.txt copied, "},
		{worker.Config{Mode: worker.InPlace, Paths: []string{in}}, in, ""},
	} {
		if got, want := run(t, c.config, nil), fmt.Sprintf(documents, c.others); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		for name, want := range map[string]string{
			"a.xml": after, "regular.xml": after, "notes.txt": before, "late.xml.gz": lead + after, "set.tar.gz": archive(after, broken, lead+after),
		} {
			if got := read(t, c.dir, name); got != want {
				t.Errorf("mode %d: %s is %.80q", c.config.Mode, name, got)
			}
		}
	}
}

// headHandler replaces the first tag of each document, and leaves the rest unread.
type headHandler struct {
	handler
	readTag func(io.Reader) error
}

func (h *headHandler) Begin(input worker.Input) worker.Job {
	return headJob{job{&h.handler, input}, h.readTag}
}

type headJob struct {
	job
	readTag func(io.Reader) error
}

func (j headJob) Rewrite(doc worker.Document) error {
	if err := j.readTag(doc.Src); err != nil {
		return err
	}
	doc.Changing()
	_, err := io.WriteString(doc.Dst, "<d new='1'>")
	return err
}

func TestAJobThatStopsEarlyKeepsTheRest(t *testing.T) {
	for name, readTag := range map[string]func(io.Reader) error{
		"bufio": func(src io.Reader) error { _, err := bufio.NewReader(src).ReadString('>'); return err },
		"xml":   func(src io.Reader) error { _, err := xml.NewDecoder(src).RawToken(); return err },
	} {
		rest := strings.Repeat("<p>text</p>", 1000) + "</d>"
		in := write(t, map[string]string{"a.xml": "<d>" + rest, "set.tar.gz": packed(archive("<d></d>", "<d>"+rest))})
		pool, err := worker.New(t.Context(), worker.Config{Mode: worker.InPlace, Paths: []string{in}, Jobs: 1})
		testkit.Must(t, err)
		testkit.Must(t, pool.Run(t.Context(), &headHandler{readTag: readTag}, nil))
		pool.Close()
		for file, want := range map[string]string{"a.xml": "<d new='1'>" + rest, "set.tar.gz": archive("<d new='1'></d>", "<d new='1'>"+rest)} {
			if got := read(t, in, file); got != want {
				t.Errorf("%s: %s has %d bytes, not %d", name, file, len(got), len(want))
			}
		}
	}
}

func TestStreamAndInspect(t *testing.T) {
	var out strings.Builder
	run(t, worker.Config{Mode: worker.ToStream, Paths: []string{worker.Stdin}, Stdin: strings.NewReader(before), Stdout: &out}, nil)
	if out.String() != after {
		t.Errorf("the stream got %q", out.String())
	}
	in := write(t, map[string]string{"a.xml": before})
	if got := run(t, worker.Config{Paths: []string{in}}, nil); got != "a.xml unchanged" || read(t, in, "a.xml") != before {
		t.Errorf("under Inspect: %s", got)
	}
}

type ledger struct{ sync.Map }

func (l *ledger) Record(input, condition worker.Digest) { l.Store(input, condition) }

func (l *ledger) Lookup(input worker.Digest) (worker.Digest, bool) {
	stored, found := l.Load(input)
	condition, _ := stored.(worker.Digest)
	return condition, found
}

func TestALedgerSkips(t *testing.T) {
	config, l := worker.Config{Mode: worker.InPlace, Paths: []string{write(t, map[string]string{"a.xml": before})}}, new(ledger)
	for _, want := range []string{"a.xml rewritten", "a.xml skipped"} {
		if got := run(t, config, l); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNewRefusesWhatCannotWork(t *testing.T) {
	file := []string{filepath.Join(write(t, map[string]string{"a.xml": before}), "a.xml")}
	for phrase, config := range map[string]worker.Config{
		"at least one job":  {Paths: file},
		"has no name":       {Paths: file, Jobs: 1, Mode: worker.ToOutput},
		"no stream":         {Paths: file, Jobs: 1, Mode: worker.ToStream},
		"no standard input": {Paths: []string{worker.Stdin}, Jobs: 1},
		"none of the four":  {Paths: file, Jobs: 1, Mode: 9},
		"--level":           {Paths: file, Jobs: 1, Level: -1},
		"--compress":        {Paths: file, Jobs: 1, Compress: "xz"},
		"--shard":           {Paths: file, Jobs: 1, Part: 2, Parts: 2},
		"not a valid glob":  {Paths: file, Jobs: 1, Include: []string{"["}},
	} {
		if _, err := worker.New(t.Context(), config); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
}

func TestASecondPoolIsLockedOut(t *testing.T) {
	config := worker.Config{Mode: worker.InPlace, Paths: []string{t.TempDir()}, Jobs: 1}
	first, err := worker.New(t.Context(), config)
	testkit.Must(t, err)
	if _, err := worker.New(t.Context(), config); !errors.Is(err, worker.ErrLocked) {
		t.Errorf("the second pool gets %v", err)
	}
	first.Close()
	run(t, config, nil)
}

func TestAPoolRunsAgain(t *testing.T) {
	dirs := []string{write(t, nil), write(t, nil)}
	pool, err := worker.New(t.Context(), worker.Config{Mode: worker.InPlace, Paths: dirs, Jobs: 1})
	testkit.Must(t, err)
	defer pool.Close()
	for range 2 {
		testkit.Must(t, os.WriteFile(filepath.Join(dirs[0], "a.xml"), []byte(before), 0o666))
		testkit.Must(t, pool.Run(t.Context(), new(handler), nil))
		if got := read(t, dirs[0], "a.xml"); got != after {
			t.Errorf("the file holds %q", got)
		}
	}
}
