package corpus_test

import (
	"crypto/md5"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

var otherBuilds = flag.Bool("other-builds", false, "run the Windows build under Wine, and the arm64 build under qemu")

// crossBuild compiles the command for another system, and returns its path.
func crossBuild(t *testing.T, goos, goarch string, programs ...string) string {
	if !*otherBuilds {
		t.Skip("needs -other-builds, as it compiles the command for another system")
	}
	testkit.NeedPrograms(t, programs...)
	binary := filepath.Join(t.TempDir(), "redate.exe")
	build := exec.Command("go", "build", "-o", binary, "..")
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch)
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return binary
}

// everyContainer is a dump of generated documents and of the examples, in every format that is written.
func everyContainer(t *testing.T, size int) *place {
	p := newPlace(t, mixedDump(2, size).under("in"))
	must(t, os.CopyFS(p.path("in/examples"), os.DirFS("testdata/dump")))
	p.write(tree{"in/été/utf16.xml": inUTF16(before), "plain.xml": generated(99, size)})
	p.run("plain.xml", "-o", "in/packed.xml.zst").exits(0)
	return p
}

// amd64 has assembly code where arm64 has Go, so this compares two scanners and two inflaters.
func TestARM64GivesTheSameBytes(t *testing.T) {
	t.Parallel()
	binary := crossBuild(t, "linux", "arm64", "qemu-aarch64", "duckdb")
	p := everyContainer(t, 70_000)
	arm := func(args ...string) result {
		return p.command("qemu-aarch64", append([]string{binary}, args...)...).wait()
	}
	for i, options := range [][]string{nil, {"--all-rules"}, {"--compress=gzip", "--level=6"}, {"--compress=zstd"}} {
		got, want := fmt.Sprint("got", i), fmt.Sprint("want", i)
		p.run(append(options, "in", "-o", want)...).exits(0, "changed")
		arm(append(options, "in", "-o", got)...).exits(0)
		p.holds(got, p.tree(want))
	}
	arm("verify", "in", "got1").exits(0, "proved")
	arm("check", "in").exits(1).prints(p.run("check", "in").stdout)
	arm("dates", "in").exits(0).prints(p.run("dates", "in").stdout)
	// The Parquet library encodes the same values in other bytes where it has no vector code.
	arm("dates", "in", "-o", "got.parquet").exits(0)
	p.run("dates", "in", "-o", "want.parquet").exits(0)
	same(t, "the Parquet rows", p.sh(`duckdb -csv -c "from 'got.parquet'"`), p.sh(`duckdb -csv -c "from 'want.parquet'"`))

	// Each build reads the other's state and log.
	original := p.tree("in").documents(t)
	arm("-w", "in", "--log", "log", "--state", "state").exits(0)
	p.holds("in", p.tree("want0"))
	p.run("-w", "in", "--state", "state").exits(0, "skipped)")
	p.run("undo", "--log", "log").exits(0)
	sameTree(t, p.tree("in").documents(t), original)
}

// windows runs the Windows build in a place.
type windows struct {
	*place
	binary string
}

func (w windows) run(args ...string) result {
	return w.command("wine", append([]string{w.binary}, args...)...).wait()
}

// absolute returns the Windows name of a file in the place.
func (w windows) absolute(name string) string {
	return "Z:" + strings.ReplaceAll(w.path(name), "/", `\`)
}

// startWine makes a Wine prefix, whose server runs until the test ends, and returns the variables that choose it.
func startWine(t *testing.T) []string {
	// Go loads this DLL, which Wine 8 lacks. Its one function is forwarded, so it needs no compiler.
	p := newPlace(t, tree{"prng.def": "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"})
	p = p.with("WINEPREFIX="+p.path("prefix"), "WINEDEBUG=-all", "WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=", "DISPLAY=", "LC_ALL=C.UTF-8")
	t.Cleanup(func() {
		stop := exec.Command("sh", "-c", "wineserver -k; wineserver -w")
		stop.Env = append(os.Environ(), p.env...)
		must(t, stop.Run())
	})
	// Wine's services outlive the command that starts them, and would keep a pipe open.
	p.sh(`mkdir prefix; { wineserver -p120 && wineboot -i; } >boot.log 2>&1 </dev/null || { cat boot.log >&2; exit 1; }
		ld -m i386pep --dll -e 0 -o prefix/drive_c/windows/system32/bcryptprimitives.dll prng.def`)
	return p.env
}

func TestWindows(t *testing.T) {
	t.Parallel()
	binary := crossBuild(t, "windows", "amd64", "wine", "wineboot", "wineserver", "ld")
	env := startWine(t)
	for name, test := range map[string]func(windows){
		"mirror": mirrorOnWindows, "in place": inPlaceOnWindows, "state": stateOnWindows, "dates": datesOnWindows,
		"replacing": replacingOnWindows, "wildcards": wildcardsOnWindows, "globs": globsOnWindows,
	} {
		t.Run(name, func(t *testing.T) { test(windows{newPlace(t, nil).with(env...), binary}) })
	}
}

func mirrorOnWindows(w windows) {
	w.write(everyContainer(w.T, 20_000).tree("."))
	w.place.run("in", "-o", "want").exits(0)
	w.run("in", "-o", `out\`).exits(0)
	w.holds("out", w.tree("want"))
	w.run("verify", "in", "out").exits(0, "proved")
	w.write(tree{"out/d0/plain.xml": after})
	w.run("verify", "in", "out").exits(1, "1 different")

	w.sh("rm -r in/d1 want/d1")
	w.run("in", "-o", "out", "--delete").exits(0)
	w.holds("out", w.tree("want"))

	original := w.tree("in")
	long := `\\?\` + w.absolute("in")
	for _, names := range [][2]string{{"in", `IN\out`}, {"in", long}, {long, `in\out`}, {`in\d0\plain.xml`, long + `\d0\PLAIN.xml`}} {
		w.run(names[0], "-o", names[1]).exits(2)
		w.holds("in", original)
	}
	w.run(long, "-o", "long").exits(0)
	w.holds("long", w.tree("want"))
}

func inPlaceOnWindows(w windows) {
	w.write(everyContainer(w.T, 20_000).tree("."))
	original := w.tree("in")
	w.place.run("in", "-o", "want").exits(0)
	w.run("-w", "in", "--log", "log").exits(0)
	w.holds("in", w.tree("want"))
	w.run("undo", "--log", "log").exits(0, "restored")
	sameTree(w, w.tree("in").documents(w), original.documents(w))

	w.write(original.under("in"))
	w.run("-w", "in", "--log", "log", "--backup-dir", "backups").exits(0)
	w.run("verify", "backups", "in").exits(0, "proved")
	w.run("undo", "--log", "log").exits(0, "restored")
	w.holds("in", original)
}

func stateOnWindows(w windows) {
	for i, target := range []string{"-w", "--output=out"} {
		in, state := fmt.Sprint("in", i), fmt.Sprint("state", i)
		night := func(files string) { w.run(in, target, "--state", state).exits(0, files) }
		w.write(tree{"a.xml": before, "sub/b.xml.gz": gz(before)}.under(in))
		night("(2 changed)")
		w.write(tree{"c.xml": before}.under(in))
		night("(2 skipped, 1 changed)")
		size := len(w.read(state))
		night("(3 skipped)")
		night("(3 skipped)")
		same(w, "the state's size after nights without work", len(w.read(state)), size)
	}
	w.holds("out", w.tree("in0"))
}

func datesOnWindows(w windows) {
	must(w, os.CopyFS(w.path("in"), os.DirFS("testdata/dump")))
	want := w.place.run("dates", "in").exits(0).stdout
	got := w.run("dates", "in").exits(0).stdout
	same(w, "the table, with slashes", strings.ReplaceAll(got, `\`, "/"), want)
	for range 2 {
		w.run("dates", "in", "-o", "dates.csv").exits(0)
		same(w, "dates.csv", w.read("dates.csv"), got)
	}
}

// Windows replaces no file that is open or read-only.
func replacingOnWindows(w windows) {
	files := func(doc string) tree {
		return tree{"a.xml": doc, "b.xml": doc, "MD5SUMS": fmt.Sprintf("%x  a.xml\n%[1]x  b.xml\n", md5.Sum([]byte(doc)))}
	}
	w.write(files(before).under("in"))
	must(w, os.Chmod(w.path("in/b.xml"), 0o444))
	for _, target := range []string{"--output=out", "--output=out", "-w"} {
		w.run("in", target, "--summary", "summary.json", "--report", "report.html", "--metrics", "metrics").exits(0, "2 changed")
		w.run("merge", "summ*.json").exits(0, "1 of 1 part done")
	}
	w.holds("out", files(after))
	w.holds("in", files(after))
	same(w, "the mode of a read-only file", w.sh("stat -c %a in/b.xml"), "444\n")
}

// changes rewrites a new tree in place, and checks which of its files have changed.
func (w windows) changes(want string, args ...string) result {
	w.Helper()
	names := []string{"B.XML", "a.xml", "a1.xml", "a[1].xml", "sub/a.xml", "sub/b.xml"}
	for _, name := range names {
		w.write(tree{"in/" + name: before})
	}
	r := w.run(append([]string{"-w"}, args...)...)
	changed := slices.DeleteFunc(names, func(name string) bool { return w.read("in/"+name) != after })
	same(w, r.command+"\n"+r.stderr+"changes", strings.Join(changed, " "), want)
	return r
}

func wildcardsOnWindows(w windows) {
	w.changes("B.XML a.xml a1.xml a[1].xml", `in\*.xml`).exits(0)
	w.changes("B.XML a.xml sub/a.xml", `IN/?.xml`, "--", `in\*\A.xml`).exits(0)
	w.changes("a.xml sub/a.xml", `in\**\a.xml`).exits(0)
	w.changes("a[1].xml", `in\a[1].xml`).exits(0)
	w.changes("a[1].xml", `in\a[1].*`).exits(0)
	w.changes("a.xml sub/b.xml", `\\?\`+w.absolute("in/a.xml"), `\\?\`+w.absolute("in/sub/b*")).exits(0)
	w.changes("a.xml", `in\*.none`, `in\a.xml`).exits(2, `in\*.none: no such file`)
	w.write(tree{"list": `in\*.xml`})
	w.changes("", "--files-from", "list").exits(2, `in\*.xml: no such file`)

	for _, command := range []string{"check", "diff", "dates"} {
		want := w.run(command, `in\sub\a.xml`, `in\sub\b.xml`)
		w.run(command, `in\sub\*`).exits(want.code).prints(want.stdout)
		if !strings.Contains(want.stdout, "b.xml") {
			w.Errorf("%s prints %q", command, want.stdout)
		}
	}
	w.run("in", "-o", "out").exits(0)
	w.run("verify", "i?", "o*").exits(0, "6 proved")
	w.run("-w", "in", "--log", "log").exits(0)
	w.run("undo", "--log", "log", `in\sub\*.xml`).exits(0, "2 documents restored")
	w.run("merge", "part-*.json").exits(2, "part-*.json: no such file")

	// A match is a path, whatever its name.
	w.write(tree{"check": before, "-": before})
	w.run("-w", "chec?", "?").exits(0, "2 changed")
}

func globsOnWindows(w windows) {
	const allButOne = "B.XML a.xml a1.xml a[1].xml sub/b.xml"
	w.changes(allButOne, "in", "--exclude", `sub\a.xml`).exits(0)
	w.changes(allButOne, "in", "--exclude", `SUB\A.XML`).exits(0)
	w.changes("B.XML a.xml", "in", "--omit", `sub\,a[1].xml`).exits(0)
	w.changes("sub/a.xml sub/b.xml", "in", "--include", `sub\*.xml`).exits(0)
	w.changes("sub/b.xml", "in", "--only", `.\sub\b*`).exits(0)
	w.changes("sub/b.xml", `in\sub\*`, strings.ToUpper(w.absolute("in/sub/a.xml")), "--omit", `in\sub\a.xml`).exits(0)
	windows{w.with(`REDATE_EXCLUDE=sub\a.xml`), w.binary}.changes(allButOne, "in").exits(0)
	w.write(tree{".redate.toml": `exclude = ['sub\a.xml']`})
	w.changes(allButOne, "in").exits(0)
	w.write(tree{".redate.toml": `exclude = ["sub\b.xml"]`})
	w.changes("", "in").exits(2, "single quotes")
}
