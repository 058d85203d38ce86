package changelog

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/tokens"
)

func openLog(t *testing.T, name string) *Log {
	l, err := Open(destination.Record{Name: name, Path: name, Local: new(local.Store)}, Run{})
	testkit.Must(t, err)
	t.Cleanup(func() { l.Close() })
	return l
}

// commit logs one change of a file, whose document gets the events before its end.
func commit(t *testing.T, l *Log, path string, kinds ...event.Kind) *Recorder {
	r := l.Record(Input{Path: path, InPlace: true})
	s := event.NewSpool(r)
	defer s.Close()
	doc := container.Document{Src: strings.NewReader("2"), Edits: new(edit.Journal)}
	e := event.Event{Document: &doc, Change: rewrite.Change{Splice: tokens.Splice{Old: []byte("2"), New: []byte("\xff")}}}
	for _, e.Kind = range slices.Concat([]event.Kind{event.Opened, event.Change}, kinds, []event.Kind{event.Judged}) {
		s.Add(&e)
		_, _ = io.ReadAll(doc.Src)
	}
	testkit.Must(t, s.Commit(nil))
	return r
}

func TestTheHistoryHoldsOnlyWhatWasNotTakenBack(t *testing.T) {
	name := filepath.Join(t.TempDir(), "log")
	l := openLog(t, name)
	buried := commit(t, l, "/buried")
	commit(t, l, "/kept")
	commit(t, l, "/dropped", event.Dropped)
	commit(t, l, "/last").TakeBack(testkit.ErrInjected)
	buried.TakeBack(testkit.ErrInjected)

	h, err := ReadHistory(name, func(path string) (string, bool) { return path, true })
	testkit.Must(t, err)
	defer h.Close()
	testkit.Same(t, "files and damage", [2]int{len(h.Files()), len(h.Damage)}, [2]int{1, 0})
	var changes []Change
	for c, err := range h.Changes(h.Of("/kept")[0]) {
		testkit.Must(t, err)
		changes = append(changes, c)
	}
	testkit.Same(t, "changes", fmt.Sprint(changes), fmt.Sprint([]Change{{Old: "2", New: "\xff"}}))
}

func TestAFailedAppendLeavesNoPartOfItsLines(t *testing.T) {
	name := filepath.Join(t.TempDir(), "log")
	_, err := openLog(t, name).append(io.MultiReader(strings.NewReader(linePrefix), iotest.ErrReader(testkit.ErrInjected)))
	testkit.Same(t, "the failure", errors.Is(err, testkit.ErrInjected), true)
	testkit.Files{"log": ""}.AreIn(t, filepath.Dir(name))
}

func TestAnotherFileIsNotAppendedTo(t *testing.T) {
	name := filepath.Join(testkit.Files{"notes": "precious"}.Write(t), "notes")
	if _, err := Open(destination.Record{Name: name, Path: name}, Run{}); err == nil {
		t.Error("it passes for a log")
	}
}
