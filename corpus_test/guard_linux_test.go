package corpus_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

const precious = "<b>the only copy <day>3</day></b>"

// attempt runs a script whatever its exit code.
func (p *place) attempt(script string) result { return p.command("bash", "-c", script).wait() }

func TestNoWriteLandsOnAnInput(t *testing.T) {
	t.Parallel()
	for script, phrase := range map[string]string{
		"redate a/x.xml b/x.xml -o b/":                                                      "would overwrite an input",
		"ln -s b alias; redate a/x.xml alias/x.xml -o b":                                    "would overwrite an input",
		"printf 'a\\nb\\n' | redate --files-from - -o b":                                    "would overwrite an input",
		"{ echo a/x.xml; yes '' | head -9000; echo b/x.xml; } | redate --files-from - -o b": "would overwrite an input",
		"redate a/x.xml --map b/map.csv -o b/map.csv":                                       "something that the run reads",
		"redate a/x.xml -o a/x.xml.md5":                                                     "something that the run reads",
		"redate -o b/x.xml <b/x.xml":                                                        "something that the run reads",
		"mkdir sel; ln -s ../b/x.xml sel/x.xml; redate sel -o b":                            "a link among the inputs",
		"ln -s ../b/x.xml a/z.xml; redate a -o b":                                           "a link among the inputs",
		"mkdir -p in/b; cp a/x.xml in/b; redate in b -o .":                                  "would land in the input",
		"redate b/x.xml >>b/x.xml":                                                          "which the run also reads",
		"redate <b/x.xml >>b/x.xml":                                                         "which the run also reads",
		"ln b/x.xml hard; redate b/x.xml -o /dev/fd/3 3>>hard":                              "which the run also reads",
		"ln b/x.xml hard; redate check b >>hard":                                            "which the run also reads",
		"redate check b >>b/x.xml":                                                          "which the run also reads",
		"echo b/x.xml | redate check --files-from - >>b/x.xml":                              "which the run also reads",
		"redate check b --summary /dev/stdout >>b/x.xml":                                    "which the run also reads",
		"redate b -o out --report b/notes.txt":                                              "would be overwritten",
		"echo b/notes.txt | redate check --files-from - --metrics b/notes.txt":              "would be overwritten",
		"ln -s b/notes.txt link; redate check b/notes.txt --summary link":                   "two purposes",
		"ln -s b/notes.txt link.xml; redate check --report link.xml a/x.xml":                "would be overwritten",
		"redate check a --summary a/x.xml.md5":                                              "would be overwritten",
		"redate a/x.xml -o same --log same":                                                 "two purposes",
		"redate b -o out --log out/notes.txt --summary out/map.csv":                         "the run's own records",
		"mkfifo out/x.xml; redate b -o out":                                                 "a pipe or a device has that name",
	} {
		files := tree{"a/x.xml": before, "a/x.xml.md5": md5File("x.xml", before), "b/x.xml": precious, "b/notes.txt": precious, "b/map.csv": "x,1"}
		p := newPlace(t, files)
		p.attempt("mkdir out; "+script).exits(2, phrase)
		for name, content := range files {
			same(t, script+": "+name, p.read(name), content)
		}
	}
}

func TestNoWriteLandsOnAnInputThroughAMount(t *testing.T) {
	t.Parallel()
	files := tree{"in/x.xml": before, "in/sub/x.xml": precious}
	p := newPlace(t, files)
	if p.attempt("mkdir out; unshare -m mount --bind in out").code != 0 {
		testkit.Missing(t, "the right to mount")
	}
	for dir, phrase := range map[string]string{"in": "inside the input", "in/sub": "would overwrite an input"} {
		p.attempt("unshare -m sh -c 'mount --bind "+dir+" out; redate -j1 in -o out'").exits(2, phrase)
		for name, content := range files {
			same(t, name, p.read(name), content)
		}
	}
}

func TestWritesThatHarmNoInputStillWork(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml": before, "in/b.xml": before, "in/notes.txt": "notes"})
	p.sh("ln -f in/a.xml in/b.xml; ln -s ../out in/regular; cp -al in out; for night in 1 2; do redate -q in -o out --summary in/s.json --log in/log --state in/state; done")
	p.holds("out", tree{"a.xml": after, "b.xml": after, "notes.txt": "notes"})
	same(t, "the input", p.read("in/a.xml"), before)
	p.attempt("cd in; redate check . >findings.xml").exits(1)
	p.attempt("cd in; rm findings.xml; redate check . >>notes.txt").exits(1)
}

func TestADescriptorIsWrittenToAndNotReplaced(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": before, "all": "earlier\n"})
	p.sh(`ln -s /dev/stdout link; for out in /dev/stdout /dev/fd/1 /proc/self/fd/1 link; do redate -q a.xml -o $out --state state >>all; done`)
	same(t, "the file behind stdout", p.read("all"), "earlier\n"+strings.Repeat(after, 4))
	p.write(tree{"cron.log": "earlier\n"})
	p.sh("redate -q a.xml -o b.xml --summary /dev/stdout --metrics /dev/stderr --log /dev/stdout >>cron.log 2>&1")
	for _, phrase := range []string{"earlier\n", `"type":"document"`, `"exit_code": 0`, "redate_exit_code 0"} {
		same(t, "the cron log has "+phrase, strings.Count(p.read("cron.log"), phrase), 1)
	}
}

// reachable returns what can be read through some paths, by whatever link.
func (p *place) reachable(paths []string) tree {
	files := tree{}
	for _, root := range paths {
		if data, err := os.ReadFile(p.path(root)); err == nil {
			files[root] = string(data)
			continue
		}
		_ = fs.WalkDir(os.DirFS(p.path(root)), ".", func(name string, _ fs.DirEntry, _ error) error {
			if data, err := os.ReadFile(p.path(filepath.Join(root, name))); err == nil {
				files[filepath.Join(root, name)] = string(data)
			}
			return nil
		})
	}
	return files
}

func TestNoInputChangesWithoutInPlace(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	dirs, bases := []string{"a", "b", "a/s", "b/s", "b/a"}, []string{"x.xml", "y.xml", "x.xml.gz", "n.txt"}
	done, refused := 0, 0
	for seed := range 400 {
		r, p := testkit.Seeded(seed), newPlace(t, nil)
		anyDir := func() string { return dirs[r.IntN(len(dirs))] }
		anyFile := func() string { return anyDir() + "/" + bases[r.IntN(len(bases))] }
		anyPath := func() string {
			return []string{anyFile(), anyFile(), anyDir(), anyDir(), "link", "link/x.xml"}[r.IntN(6)]
		}
		for _, dir := range dirs {
			must(t, os.MkdirAll(p.path(dir), 0o777))
		}
		must(t, os.Symlink(anyDir(), p.path("link")))
		for i := range 16 {
			p.write(tree{anyFile(): fmt.Sprint(before, i)})
		}
		for range 6 { // a name may be taken, or a target missing
			name, target := p.path(anyFile()), p.path(anyFile())
			relative, _ := filepath.Rel(filepath.Dir(name), target)
			_ = []func(string, string) error{os.Link, os.Symlink, func(_, name string) error { return os.Symlink(relative, name) }}[r.IntN(3)](target, name)
		}
		inputs := []string{anyPath(), anyPath(), anyPath()}[:1+r.IntN(3)]
		args := append([]string{"-o", []string{anyPath(), anyDir()}[r.IntN(2)]}, [][]string{nil, nil, {"--compress", "gzip"}, {"--delete"}, {"--relative"}, {"--summary", anyFile()}}[r.IntN(6)]...)
		was := p.reachable(inputs)
		if r.IntN(3) == 0 {
			p, args = p.fed(strings.Join(inputs, "\n")), append(args, "--files-from", "-")
		} else {
			args = append(args, inputs...)
		}
		ran := p.run(args...)
		now := p.reachable(inputs)
		for name, content := range was {
			if now[name] != content {
				t.Fatalf("seed %d: %s %v has changed %s\n%s\n%s", seed, ran.command, inputs, name, ran.stderr, p.sh("find . -ls"))
			}
		}
		if ran.code == 0 {
			done++
		} else if strings.Contains(ran.stderr, "overwrite") {
			refused++
		}
	}
	if done < 20 || refused < 20 {
		t.Errorf("only %d runs were done, and %d refused an overwrite", done, refused)
	}
}
