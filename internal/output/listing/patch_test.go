package listing

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
)

func TestGitAndPatchGiveTheRewrittenBytes(t *testing.T) {
	testkit.NeedPrograms(t, "git", "patch")
	var inputs []input
	for _, s := range samples() {
		inputs = append(inputs, input{path: s.name, text: s.bytes})
	}
	for _, name := range []string{"./dot.xml", "two words.xml", "end ", "-dash.xml", `q"uo\te.xml`, "tab\t.xml", "line\n.xml", "é.xml", "x 2020-01-01 10:00:00"} {
		inputs = append(inputs, input{path: name, text: "<day>2</day>"})
	}
	patch, _ := list(t, Options{Unified: true}, everyRule, inputs...)
	for _, command := range [][]string{{"git", "apply"}, {"patch", "-p1", "--fuzz=0"}} {
		dir := t.TempDir()
		for _, in := range inputs {
			testkit.Must(t, os.WriteFile(filepath.Join(dir, in.path), []byte(in.text), 0o666))
		}
		apply := exec.Command(command[0], command[1:]...)
		apply.Dir, apply.Stdin, apply.Env = dir, strings.NewReader(patch), append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull)
		if out, err := apply.CombinedOutput(); err != nil || strings.Contains(string(out), "offset") {
			t.Fatalf("%s: %v\n%.2000q", command[0], err, out)
		}
		for _, in := range inputs {
			if got, _ := os.ReadFile(filepath.Join(dir, in.path)); string(got) != rewritten(t, in.text) {
				t.Errorf("%s gives other bytes for %q", command[0], in.path)
			}
		}
	}
}

func TestHunks(t *testing.T) {
	const text = "<a>\n1\n2\n3\n<day>1</day><day>2</day>\n1\n2\n3\n4\n5\n6\n<day>\n3</day>\n1\n2\n3\n4\n5\n6\n7\n<day>4</day></a>"
	const want = `--- a/a.xml
+++ b/a.xml
@@ -2,15 +2,14 @@
 1
 2
 3
-<day>1</day><day>2</day>
+<day>01</day><day>02</day>
 1
 2
 3
 4
 5
 6
-<day>
-3</day>
+<day>03</day>
 1
 2
 3
@@ -18,4 +17,4 @@
 5
 6
 7
-<day>4</day></a>
\ No newline at end of file
+<day>04</day></a>
\ No newline at end of file
`
	if got, _ := list(t, Options{Unified: true}, rewrite.Options{}, input{path: "a.xml", text: text}); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestAPatchLeavesOutWhatItCannotApplyTo(t *testing.T) {
	got, warnings := list(t, Options{Unified: true}, rewrite.Options{},
		input{path: "a.xml", compressed: true, text: "<day>2</day>"},
		input{path: "b.tar", member: "b.xml", text: "<a><day>2</day><day>3</day></a>"},
		input{path: "regular.gz", compressed: true, text: "<day>02</day>"},
		input{path: "broken.xml", text: "<a><day>2</day><b></a>"})
	if got != "" || len(warnings) != 2 || !strings.Contains(warnings[1], "lacks this file's changes (2)") {
		t.Errorf("got %q and the warnings %q", got, warnings)
	}
}

func TestAPatchOnATerminalIsOnlyText(t *testing.T) {
	got, _ := list(t, Options{Unified: true, Coloured: true}, rewrite.Options{}, input{path: "a.xml", text: "<a>\x1b[2J\u202eé\n<day>2</day></a>\n"})
	if want := " <a>\\x1b[2J\\u202eé\n\x1b[31m-<day>2</day></a>\x1b[0m\n\x1b[32m+<day>02</day></a>\x1b[0m\n"; !strings.HasSuffix(got, want) {
		t.Errorf("got %q", got)
	}
}
