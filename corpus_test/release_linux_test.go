package corpus_test

import (
	"debug/elf"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

const (
	module  = "github.com/redate/redate"
	release = "v0.12.34"
)

// tagged copies the checkout into a repository of its own, with a release tag.
// Go fetches the module from there, and its dependencies from the module cache.
func tagged(t *testing.T) *place {
	if os.Getenv("REDATE_TEST_ALL") == "" {
		t.Skip("needs REDATE_TEST_ALL=1, as it compiles for several minutes")
	}
	testkit.NeedPrograms(t, "git", "goreleaser", "dpkg-deb", "man")
	root, err := filepath.Abs("..")
	must(t, err)
	p := newPlace(t, nil).with("ROOT="+root, "GIT_CONFIG_GLOBAL="+os.DevNull)
	cache := strings.TrimSpace(p.sh(`cd "$ROOT"; go mod download; go env GOMODCACHE`))
	must(t, os.CopyFS(p.path("dump"), os.DirFS("testdata/dump")))
	p.sh(`mkdir repo; (cd "$ROOT"; git -c safe.directory='*' ls-files -zco --exclude-standard | tar -c --null -T -) | tar -xC repo --no-same-owner
		cd repo; git init -q; git add -A; git -c user.name=test -c user.email=test@example.invalid commit -qm Release
		git tag ` + release + `; git remote add origin https://` + module + `; cd ..; redate -q dump -o want`)
	return p.with("GOMODCACHE="+p.path("modules"), "GOPROXY=file://"+cache+"/cache/download", "GONOPROXY="+module, "GOSUMDB=off",
		goFlags("-modcacherw -trimpath"), "CGO_ENABLED=0", "GOBIN="+p.path("bin"), "GIT_ALLOW_PROTOCOL=file")
}

// works checks a build's version and its main job.
func (p *place) works(binary string) {
	p.command(p.path(binary), "--version").wait().exits(0).prints("redate " + release + "\n")
	p.command(p.path(binary), "dump", "-o", "got").wait().exits(0)
	p.holds("got", p.tree("want"))
}

func TestReleasePackages(t *testing.T) {
	t.Parallel()
	p := tagged(t)
	p.sh("cd repo; goreleaser check; goreleaser release --skip=publish,announce --parallelism 1; dpkg-deb -x dist/*_linux_" + runtime.GOARCH + ".deb ../root")
	for _, archive := range []string{"linux_arm64.tar.gz", "darwin_amd64.tar.gz", "darwin_arm64.tar.gz", "windows_amd64.zip"} {
		p.read("repo/dist/redate_" + release[1:] + "_" + archive)
	}
	p.works("root/usr/bin/redate")
	binary, err := elf.Open(p.path("root/usr/bin/redate"))
	must(t, err)
	defer binary.Close()
	same(t, "it is linked statically", binary.Section(".interp") == nil, true)

	page := p.sh("MANWIDTH=200 man -l root/usr/share/man/man1/redate.1")
	for _, phrase := range []string{"--keep-ranges", "<month>", "redate-undo"} {
		if !strings.Contains(page, phrase) {
			t.Errorf("the man page lacks %s", phrase)
		}
	}
	same(t, "the completion", p.sh(". root/usr/share/bash-completion/completions/redate; complete -p redate | grep -o __start_redate"), "__start_redate\n")
	p.run("__complete", "--compress", "").exits(0).prints("none\ngzip\nzstd\n:4\n")
}

func TestInstallAndImportFromAGitURL(t *testing.T) {
	t.Parallel()
	p := tagged(t)
	p = p.with("GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://"+p.path("repo")+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+module)
	p.sh("go install " + module + "@" + release)
	p.works("bin/redate")

	p.write(tree{"user/example_test.go": p.read("repo/rewrite/example_test.go")})
	ran := p.sh("cd user; go mod init example.invalid/user; go get " + module + "/rewrite@" + release + "; go get -t .; go test -vet=off -v")
	same(t, "examples that pass in another module", strings.Count(ran, "--- PASS: Example"), strings.Count(p.read("user/example_test.go"), "func Example"))
}
