package destination

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
)

// opened returns a destination for one tree, which it has entered.
func opened(t *testing.T, store storage.Store, c Config, tree string) (Destination, error) {
	c.Notify = func(storage.Notice) {}
	never := func(string) bool { return false }
	guard := NewGuard(storage.Stores{Local: store}, Reads{Paths: []string{tree}, Trees: []string{tree}, InTree: never, Omits: never})
	d, err := New(t.Context(), c, guard)
	if err == nil {
		t.Cleanup(d.Close)
		_, err = d.Enter(t.Context(), Input{Entry: storage.Entry{Name: tree, Kind: storage.Directory}, Store: store, Path: tree})
	}
	return d, err
}

func fileIn(tree, rel string) Input {
	name := filepath.Join(tree, rel)
	return Input{Entry: storage.Entry{Name: name, Rel: rel}, Store: new(local.Store), Path: name, Opens: true, Mine: true}
}

func TestNoOutputLandsOnWhatIsRead(t *testing.T) {
	dir := testkit.Files{"in/a.xml": "", "out/b.xml": "precious"}.Write(t)
	in, out := filepath.Join(dir, "in"), filepath.Join(dir, "out")
	for phrase, c := range map[string]Config{
		"is inside the input":   {Output: filepath.Join(in, "sub")},
		"holds the input":       {Output: dir, Delete: true},
		"would rewrite the bac": {InPlace: true, BackupDir: filepath.Join(in, "kept")},
	} {
		if _, err := opened(t, new(local.Store), c, in); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
	if err := os.Symlink(filepath.Join(out, "b.xml"), filepath.Join(in, "link")); err != nil {
		t.Skip(err)
	}
	d, err := opened(t, new(local.Store), Config{Output: out}, in)
	testkit.Must(t, err)
	if _, err := d.Create(t.Context(), filepath.Join(out, "b.xml"), storage.Model{}); err == nil {
		t.Error("the target of an input's link may be replaced")
	}
}

func TestTwoInputsNeverGetOneOutput(t *testing.T) {
	in := t.TempDir()
	d, err := opened(t, new(local.Store), Config{Output: t.TempDir(), Compress: codec.Gzip}, in)
	testkit.Must(t, err)
	_, err = d.Place(t.Context(), fileIn(in, "a.xml"))
	testkit.Must(t, err)
	if _, err := d.Place(t.Context(), fileIn(in, "a.xml.gz")); err == nil {
		t.Error("both become a.xml.gz")
	}
}

func TestDeleteRemovesOnlyWhatHasSurelyLostItsInput(t *testing.T) {
	all := testkit.Files{"a.xml": "", "gone/b.xml": "", "failed.xml": "", ".git/HEAD": "", "log": `{"version":1,"type":"change"}`}
	for _, c := range []struct {
		incomplete error
		failAt     int64
	}{{nil, 0}, {errors.New("a walk has failed"), 0}, {nil, 1}} {
		in, out := t.TempDir(), all.Write(t)
		d, err := opened(t, &testkit.Faulty{Store: new(local.Store), FailAt: c.failAt}, Config{Output: out, Delete: true}, in)
		testkit.Must(t, err)
		d.(*mirror).started = time.Now().Add(time.Second)
		_, err = d.Place(t.Context(), fileIn(in, "a.xml"))
		testkit.Must(t, err)
		err = d.Finish(t.Context(), Survey{Incomplete: c.incomplete, Failed: []string{filepath.Join(out, "failed.xml.gz")}})
		testkit.Same(t, "an error", err != nil, c.incomplete != nil || c.failAt > 0)
		want := maps.Clone(all)
		if err == nil {
			delete(want, "gone/b.xml")
		}
		want.AreIn(t, out)
	}
}

func TestABackupNeverReplacesAnother(t *testing.T) {
	in, kept, store := testkit.Files{"a.xml": "new"}.Write(t), testkit.Files{"a.xml": "old"}.Write(t), new(local.Store)
	d, err := opened(t, store, Config{InPlace: true, BackupDir: kept}, in)
	testkit.Must(t, err)
	original, err := store.Open(t.Context(), filepath.Join(in, "a.xml"))
	testkit.Must(t, err)
	defer original.Close()
	backup, err := d.Keep(t.Context(), filepath.Join(in, "a.xml"), "a.xml", original)
	testkit.Must(t, err)
	testkit.Files{storage.BackupMark: markText, "a.xml": "old", "a.xml.~1~": "new"}.AreIn(t, kept)
	backup.Drop(t.Context())
	testkit.Files{storage.BackupMark: markText, "a.xml": "old"}.AreIn(t, kept)
}
