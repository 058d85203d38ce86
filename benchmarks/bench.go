package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/benchmarks/s3server"
)

// bench is a directory with the inputs and the built commands.
type bench struct {
	dir    string
	rounds int
	env    []string
	server *s3server.Server // during a delayed comparison
}

func newBench(dir string, rounds int) *bench {
	self, err := os.Executable()
	check(err)
	isSetting := func(v string) bool {
		return strings.HasPrefix(v, "REDATE_") || strings.HasPrefix(v, "AWS_") || strings.HasPrefix(v, "RCLONE_")
	}
	b := &bench{dir: dir, rounds: rounds, env: slices.DeleteFunc(os.Environ(), isSetting)}
	b.env = append(b.env, "PATH="+dir+string(os.PathListSeparator)+os.Getenv("PATH"),
		"PEER="+self+" peer", "PYTHON="+cmp.Or(os.Getenv("PYTHON"), "python3"), "LC_ALL=C", "CGO_ENABLED=0")
	check(os.RemoveAll(filepath.Join(dir, "peers")))
	check(os.CopyFS(dir, scripts))
	build := b.command("go", "build", "-o", dir+string(filepath.Separator), "github.com/redate/redate")
	build.Dir, build.Stderr = "", os.Stderr
	check(build.Run())
	b.shell("command time -f %M -o memory taskset -c 0 true") // it fails without GNU time or taskset
	return b
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) command(name string, args ...string) *exec.Cmd {
	c := exec.Command(name, args...)
	c.Dir, c.Env = b.dir, b.env
	return c
}

func (b *bench) shell(script string) {
	if out, err := b.command("bash", "-ec", script).CombinedOutput(); err != nil {
		check(fmt.Errorf("%s: %v\n%.2000s", script, err, out))
	}
}

// has reports whether a test for an installed program succeeds. An empty test does.
func (b *bench) has(test string) bool { return b.command("bash", "-c", test).Run() == nil }
