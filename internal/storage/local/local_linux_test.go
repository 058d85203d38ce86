package local

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/flock"
	"github.com/redate/redate/internal/testkit"
)

// inScratch runs a script in a new working directory, and returns that.
func inScratch(t *testing.T, script string) string {
	dir := storage.Resolve(t.TempDir())
	t.Chdir(dir)
	if out, err := exec.Command("sh", "-ec", script).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return dir
}

func listed(t *testing.T) (names []string) {
	for entry, err := range new(Store).Walk(t.Context(), ".") {
		testkit.Must(t, err)
		names = append(names, entry.Rel)
		if entry.Rel == "pruned" {
			entry.Prune()
		}
	}
	return names
}

func TestWalkIsInByteOrderAndFollowsNoLink(t *testing.T) {
	inScratch(t, "mkdir a pruned; touch a/x a-b a.c a0 pruned/x; ln -s a link")
	if got, want := strings.Join(listed(t), " "), "a-b a.c a a/x a0 link pruned"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestResolveAndTrace(t *testing.T) {
	dir := inScratch(t, "mkdir -p real/sub; touch real/f; ln -s real/sub short; ln -s ../f real/sub/one; ln -s short/one two; ln -s loop loop")
	for name, c := range map[string]struct{ path, links string }{
		"two":              {"real/f", "two short real/sub/one"},
		"short/../f":       {"real/f", "short"},
		"short/../missing": {"real/missing", "short"},
		"short/new/file":   {"real/sub/new/file", "short"},
		"real/":            {"real", ""},
	} {
		var links []string
		traced := new(storage.Tracer).Trace(name, func(link string) { links = append(links, strings.TrimPrefix(link, dir+"/")) })
		if want := filepath.Join(dir, c.path); storage.Resolve(name) != want || traced != want || strings.Join(links, " ") != c.links {
			t.Errorf("%s resolves to %s, and is traced to %s by %v", name, storage.Resolve(name), traced, links)
		}
	}
	if got := new(storage.Tracer).Trace("loop", func(string) {}); got != dir+"/loop" {
		t.Errorf("a loop is traced to %s", got)
	}
}

func TestWithinAndParent(t *testing.T) {
	for _, c := range [][3]string{{"/a/b/c", "/a", "b/c"}, {"/a", "/a/", ""}, {"/a", "/", "a"}, {"s3://b/k/x", "s3://b/k/", "x"}, {"/ab", "/a", "no"}} {
		if rel, found := storage.Within(c[0], c[1]); found != (c[2] != "no") || found && rel != c[2] {
			t.Errorf("%s in %s: %q, %v", c[0], c[1], rel, found)
		}
	}
	for name, want := range map[string]string{"/a": "/", "/": "", "s3://b/k/x": "s3://b/k", "s3://b/k/": "s3://b", "s3://b": ""} {
		if got := storage.Parent(name); got != want {
			t.Errorf("above %s is %q", name, got)
		}
	}
}

func TestAnOutputAppearsWholeOrNotAtAll(t *testing.T) {
	inScratch(t, "printf old >a; chmod 640 a")
	original, err := new(Store).Open(t.Context(), "a")
	testkit.Must(t, err)
	defer original.Close()
	for _, want := range []string{"old", "new"} {
		output, err := new(Store).Create(t.Context(), "a", storage.Model{Original: original})
		testkit.Must(t, err)
		io.WriteString(output, "new")
		new(Store).Sweep(".") // a live output is no leftover
		if want == "new" {
			err = cmp.Or(output.EndWriting(), storage.PublishAlone(new(Store), output, "a"))
		}
		output.Discard()
		data, _ := os.ReadFile("a")
		fi, _ := os.Stat("a")
		if err != nil || string(data) != want || fi.Mode() != 0o640 || len(listed(t)) != 1 {
			t.Errorf("want %s: %q with mode %v among %v (%v)", want, data, fi.Mode(), listed(t), err)
		}
	}
}

func TestWriteNewReplacesNothing(t *testing.T) {
	inScratch(t, "printf old >taken; ln -s nowhere dangling")
	for name, want := range map[string]error{"taken": fs.ErrExist, "dangling": fs.ErrExist, "free": nil} {
		err := new(Store).WriteNew(t.Context(), name, storage.Model{}, func(w io.Writer) error {
			_, err := io.WriteString(w, "new")
			return err
		})
		data, _ := os.ReadFile(name)
		if !errors.Is(err, want) || (string(data) == "new") != (want == nil) {
			t.Errorf("%s holds %q (%v)", name, data, err)
		}
	}
	if got := listed(t); len(got) != 3 {
		t.Errorf("the directory holds %v", got)
	}
}

func TestAPartClearsOnlyItsOwnLeftovers(t *testing.T) {
	inScratch(t, "touch .redate-tmp-0of2-a .redate-tmp-1of2-a .redate-sum-a; ln -s a .redate-tmp-0of2-b")
	(&Store{Part: "0of2"}).Sweep(".")
	if got, want := listed(t), []string{".redate-sum-a", ".redate-tmp-1of2-a"}; !slices.Equal(got, want) {
		t.Errorf("left are %v", got)
	}
}

func TestAnEditThatKeepsSizeAndTimeIsNoticed(t *testing.T) {
	inScratch(t, "printf old >a; ln a b; until touch c; [ c -nt a ]; do :; done")
	info, err := new(Store).Stat(t.Context(), "a")
	testkit.Must(t, err)
	testkit.Must(t, info.Unchanged(t.Context(), new(Store), "a", nil))
	testkit.Must(t, os.WriteFile("b", []byte("new"), 0))
	testkit.Must(t, os.Chtimes("b", time.Time{}, time.Unix(0, info.Stamp.Modified)))
	if info.Unchanged(t.Context(), new(Store), "a", nil) != storage.ErrChanged || info.Unchanged(t.Context(), new(Store), "a", func() bool { return false }) != storage.ErrChanged {
		t.Error("the edit is missed")
	}
	testkit.Must(t, info.Unchanged(t.Context(), new(Store), "a", func() bool { return true }))
}

func TestADescriptorIsWrittenAtItsOwnPosition(t *testing.T) {
	inScratch(t, "printf earlier >log")
	f, err := os.OpenFile("log", os.O_WRONLY|os.O_APPEND, 0)
	testkit.Must(t, err)
	defer f.Close()
	testkit.Must(t, os.Symlink(fmt.Sprint("/proc/self/fd/", f.Fd()), "link"))
	for _, name := range []string{fmt.Sprint("/dev/fd/", f.Fd()), "link", os.DevNull} {
		device, isDevice := FindDevice(name)
		if !isDevice {
			t.Fatalf("%s is no device", name)
		}
		opened, err := device.Open()
		testkit.Must(t, err)
		opened.WriteString("+")
		opened.Close()
	}
	data, _ := os.ReadFile("log")
	if _, isDevice := FindDevice("log"); isDevice || string(data) != "earlier++" {
		t.Errorf("the file holds %q, and is a device: %v", data, isDevice)
	}
}

func TestClaimsThatOverlap(t *testing.T) {
	dir := inScratch(t, "mkdir -p t/sub u")
	claim := func(path string, isTree bool, part, parts int) storage.Claim {
		return storage.Claim{Path: filepath.Join(dir, path), IsTree: isTree, Part: part, Parts: parts}
	}
	var first Store
	release, err := first.Lock(claim("t", true, 0, 2))
	testkit.Must(t, err)
	for c, want := range map[storage.Claim]error{
		claim("t", true, 0, 2): flock.ErrHeld, claim("t/sub/a", false, 0, 1): flock.ErrHeld, claim(".", true, 0, 1): flock.ErrHeld,
		claim("t", true, 1, 2): nil, claim("u", true, 0, 1): nil,
	} {
		release, err := new(Store).Lock(c)
		if err != want {
			t.Errorf("%+v: got %v", c, err)
		}
		if err == nil {
			release()
		}
	}
	release()
	if n := first.LockedFiles(); n != 0 {
		t.Errorf("%d files stay open", n)
	}
}
