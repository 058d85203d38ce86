package fixity

import (
	"cmp"
	"crypto/md5"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
)

type files = testkit.Files

// The content of a document, before and after a run.
const before, after = "<day>1</day>", "<day>01</day>"

func line(content, name string) string {
	return fmt.Sprintf("%x  %s\n", md5.Sum([]byte(content)), name)
}

func table(content, name string) string {
	return fmt.Sprintf("%s,%x\n", name, md5.Sum([]byte(content)))
}

// with returns a copy of some files, with others added or replaced.
func with(some, others files) files {
	all := maps.Clone(some)
	maps.Copy(all, others)
	return all
}

func bases(holds Holds) string {
	var names []string
	for _, h := range holds {
		names = append(names, filepath.Base(h.Seal))
	}
	return strings.Join(names, " ")
}

// unsynced is the local store without its syncs, as no test cuts the power.
type unsynced struct{ *local.Store }

func (unsynced) SyncFiles(outputs []storage.Output, _ bool) []error {
	return make([]error, len(outputs))
}
func (unsynced) SyncDirs(dirs []string, _ bool) []error { return make([]error, len(dirs)) }

// run drives a keeper over one tree, in the order that its API asks for.
type run struct {
	*Keeper
	t     *testing.T
	store storage.Store
	dest  destination.Destination
	tree  string
	stale []string // the base names of the seals that it has reported
}

// planned is a file that the keeper has found and placed.
type planned struct {
	in      destination.Input
	role    Role
	output  string
	isLater bool
}

func start(t *testing.T, tree string, to destination.Config, force Force) *run {
	r := &run{t: t, store: unsynced{new(local.Store)}, tree: tree}
	to.Notify = func(n storage.Notice) {
		if n.Kind == storage.Stale {
			r.stale = append(r.stale, filepath.Base(n.Name))
		}
	}
	trees := []string{tree}
	guard := destination.NewGuard(storage.Stores{Local: r.store}, destination.Reads{
		Paths: trees, Trees: trees, InTree: func(string) bool { return true }, Omits: func(string) bool { return false },
	})
	var err error
	r.dest, err = destination.New(t.Context(), to, guard)
	testkit.Must(t, err)
	t.Cleanup(r.dest.Close)
	r.Keeper = New(Config{
		Run:         Run{Dest: r.dest, Notify: to.Notify, Force: force, Trees: trees},
		ChecksSeals: true, OmitsNamed: func(string, bool) bool { return false }, IsInput: guard.IsInput,
	})
	return r
}

// walk gives visit each file of the tree that is no sidecar, and then finishes the run.
func (r *run) walk(visit func(planned)) {
	t, ctx := r.t, r.t.Context()
	root := destination.Input{Entry: storage.Entry{Name: r.tree, Kind: storage.Directory}, Store: r.store, Path: r.tree}
	release, err := r.dest.Enter(ctx, root)
	testkit.Must(t, err)
	defer r.dest.Close()
	defer release()
	testkit.Must(t, r.Enter(ctx, root))
	for entry, err := range r.store.Walk(ctx, r.tree) {
		testkit.Must(t, err)
		isDocument := entry.Kind == storage.File && container.IsInputName(entry.Rel)
		p := planned{in: destination.Input{Entry: entry, Store: r.store, Path: storage.Under(r.tree, entry.Rel), Opens: isDocument, Mine: true}}
		p.role, err = r.Find(ctx, p.in)
		testkit.Must(t, err)
		if entry.Kind != storage.File {
			testkit.Must(t, r.dest.Pass(ctx, p.in))
		} else if !p.role.IsSidecar && (isDocument || r.dest.Traits().CopiesAll) {
			p.output, p.isLater, err = r.Place(ctx, p.in, &p.role)
			testkit.Must(t, err)
			if !p.isLater {
				visit(p)
			}
		}
	}
	testkit.Must(t, r.Finish(ctx, func(c Copy) {
		testkit.Must(t, c.Err)
		_, err := c.Output.Publish()
		testkit.Must(t, err)
	}))
}

// result is what has become of a file.
type result struct {
	*File
	holds Holds
	err   error // of Verify
}

// rewrite turns before into after in one file, unless a seal holds it or is false.
func (r *run) rewrite(p planned) result {
	t, ctx, traits := r.t, r.t.Context(), r.dest.Traits()
	object, err := r.store.Open(ctx, p.in.Path)
	testkit.Must(t, err)
	defer object.Close()
	f, err := r.Open(ctx, p.in, p.role, p.output)
	testkit.Must(t, err)
	holds, err := f.Holds(ctx, object, false)
	testkit.Must(t, err)
	old, err := io.ReadAll(object.Stream())
	testkit.Must(t, err)
	fresh, differs := old, p.in.Opens && holds == nil && string(old) == before
	if differs {
		fresh = []byte(after)
	}
	if oldSums, newSums := f.Hashers(); oldSums != nil {
		_, _ = oldSums.Write(old)
		_, _ = newSums.Write(fresh)
	}
	if err := f.Verify(ctx, differs); err != nil {
		f.End(ctx, false, nil)
		return result{f, holds, err}
	}
	if !traits.CopiesAll && !(traits.InPlace && differs) {
		testkit.Must(t, f.Complete(ctx, "", false))
		f.End(ctx, true, nil)
		return result{f, holds, nil}
	}
	output, err := r.dest.Create(ctx, p.output, storage.Model{Original: object})
	testkit.Must(t, err)
	_, err = output.Write(fresh)
	testkit.Must(t, cmp.Or(err, output.EndWriting()))
	if p.in.Opens {
		testkit.Must(t, f.Complete(ctx, p.output, differs))
	}
	r.Announce([]*File{f}, func(_ int, err error) { t.Fatal(err) })
	_, err = f.BeforeRename()
	testkit.Must(t, err)
	stamp, err := output.Publish()
	testkit.Must(t, err)
	_, err = f.AfterRename()
	testkit.Must(t, err)
	f.End(ctx, true, &stamp)
	return result{f, holds, nil}
}

// rewriteAll returns the results by their relative paths.
func (r *run) rewriteAll() map[string]result {
	results := map[string]result{}
	r.walk(func(p planned) { results[p.in.Rel] = r.rewrite(p) })
	return results
}

// inBothModes runs a test in place and under a mirror. out is where the results go.
func inBothModes(t *testing.T, name string, given files, test func(t *testing.T, tree, out string, to destination.Config)) {
	t.Run(name+" in place", func(t *testing.T) {
		tree := given.Write(t)
		test(t, tree, tree, destination.Config{InPlace: true})
	})
	t.Run(name+" in a mirror", func(t *testing.T) {
		out := files{}.Write(t)
		test(t, given.Write(t), out, destination.Config{Output: out})
	})
}
