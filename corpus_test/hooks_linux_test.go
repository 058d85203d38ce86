package corpus_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// TestPreCommitHooks lets pre-commit build redate from a copy of the checkout,
// with the dependencies that are in the module cache. The copy lacks the other
// programs, as pre-commit would spend seconds on linking each.
func TestPreCommitHooks(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	testkit.NeedPrograms(t, "git", "pre-commit")
	root, err := filepath.Abs("..")
	must(t, err)
	documents := tree{"-dash.xml": before, "two words.NXML": before, "notes.txt": before, "wrong.xml": "<month>Augst</month>\n"}
	for i := range 20 { // enough for several batches, were the hooks not serial
		documents[fmt.Sprintf("articles/%d.xml", i)] = before
	}
	p := newPlace(t, nil)
	for name, text := range documents {
		p.write(tree{"project/" + name: text})
	}
	p = p.with("ROOT="+root, "PRE_COMMIT_HOME="+p.path("cache"), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_ALLOW_PROTOCOL=file",
		"GOMODCACHE="+strings.TrimSpace(p.sh("go env GOMODCACHE")), "GOPROXY=off", goFlags("-ldflags=-s"),
		"PATH="+os.Getenv("PATH")) // without the redate that the other tests run
	revision := p.sh(`mkdir hooks; (cd "$ROOT"; git -c safe.directory='*' ls-files -zco --exclude-standard -- . :!benchmarks :!internal/cli/manual | tar -c --null -T -) | tar -xC hooks --no-same-owner
		cd hooks; git init -q; git add -A; git -c user.name=test -c user.email=test@example.invalid commit -qm Hooks; git rev-parse HEAD`)
	configure := func(hooks string) {
		p.write(tree{"project/.pre-commit-config.yaml": fmt.Sprintf("repos:\n- repo: %s\n  rev: %q\n  hooks: %s\n", p.path("hooks"), strings.TrimSpace(revision), hooks)})
	}
	run := func(code int, phrases ...string) {
		t.Helper()
		p.command("bash", "-c", "cd project; git init -q; git add -A; pre-commit run --all-files >&2").wait().exits(code, phrases...)
	}

	configure("[{id: redate-check}, {id: redate}]")
	run(1, `-dash.xml:1:7: rewrite: day "2" becomes "02"`, "wrong.xml:1:1: unknown", "files were modified by this hook")
	for name, text := range documents {
		if text == before && name != "notes.txt" {
			text = after
		}
		same(t, name, p.read("project/"+name), text)
	}

	configure("[{id: redate-check, args: [--ignore, unknown, --]}, {id: redate}]")
	run(0, "Passed")
}
