package worker

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/worker/internal/container"
)

// Pool is a run that is checked and has its locks.
type Pool struct {
	config Config
	filter filter
	local  storage.Local
	reads  *lazyS3
	writes *lazyS3

	trees     []string // the directories among Paths, resolved
	outIsFile bool
	outPath   string // Output, resolved

	locks    storage.Locks
	releases []func() // of the locks that last the whole run
	claimed  map[string]bool
}

// New checks a configuration and, for [InPlace], locks its paths. An error that
// does not wrap [ErrLocked] is one of usage. Close the pool after its run.
func New(ctx context.Context, config Config) (*Pool, error) {
	p := &Pool{config: config, claimed: map[string]bool{}}
	if p.config.Parts = max(1, config.Parts); config.Parts > 1 {
		p.local.Part = fmt.Sprintf("%dof%d", config.Part, config.Parts)
	}
	p.reads, p.writes = newLazyS3(config.S3), newLazyS3(config.S3.ForOutput())
	var err error
	if p.filter, err = newFilter(config.Include, config.Exclude); err == nil {
		err = p.check(ctx)
	}
	for _, name := range config.Paths {
		if err == nil && config.Mode == InPlace && len(p.claimed) < lastingLocks {
			_, err = p.claim(ctx, name)
		}
	}
	if err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// Close gives up the locks.
func (p *Pool) Close() {
	for _, release := range p.releases {
		release()
	}
	p.releases = nil
}

func (p *Pool) check(ctx context.Context) error {
	c := &p.config
	single := len(c.Paths) == 1 && c.Listed == nil
	for _, name := range c.Paths {
		// Only a lone path in S3 is worth a request here; a missing one is no error of usage.
		if name == Stdin || storage.IsS3(name) && !single {
			continue
		}
		if info, err := p.stat(ctx, name); err == nil && info.Kind == storage.Directory || storage.IsS3(name) && strings.HasSuffix(name, "/") {
			p.trees, single = append(p.trees, storage.Resolve(name)), false
		}
	}
	hasStdin := slices.Contains(c.Paths, Stdin)
	switch {
	case c.Parts > storage.MaxParts || c.Part < 0 || c.Part >= c.Parts:
		return fmt.Errorf("--shard I/N needs 0 <= I < N <= %d", storage.MaxParts)
	case c.Compress != "" && !c.Compress.Writable():
		return fmt.Errorf("--compress takes none, gzip or zstd, not %q", c.Compress)
	case c.Mode == ToStream && !single:
		return errors.New("several inputs or a directory need -o OUT or -w")
	case c.Mode == InPlace && hasStdin:
		return errors.New("-w needs a file or a directory; standard input cannot be rewritten in place")
	case c.Mode == InPlace && slices.ContainsFunc(c.Paths, storage.IsS3):
		return errNotLocal
	case c.Mode == InPlace && c.Compress != "":
		return errors.New("-w keeps each file's name and compression; use --compress with -o")
	case c.Mode == ToOutput:
		return p.checkOutput(single, hasStdin)
	}
	return nil
}

var errNotLocal = errors.New("-w works on local files only, as S3 has no locks; use -o with another prefix")

func (p *Pool) checkOutput(single, hasStdin bool) error {
	c := &p.config
	p.outPath = storage.Resolve(c.Output)
	isDir := strings.HasSuffix(c.Output, "/") || os.IsPathSeparator(c.Output[len(c.Output)-1])
	if storage.IsS3(c.Output) {
		isDir = isDir || strings.Count(c.Output, "/") == 2
	} else if fi, err := os.Stat(c.Output); err == nil {
		isDir = isDir || fi.IsDir()
		if single && !isDir && !fi.Mode().IsRegular() { // /dev/null or a pipe, which a rename would destroy
			c.Mode, c.Stdout, c.TextOnly = ToStream, nil, false
		}
	}
	p.outIsFile = single && !isDir
	if p.outIsFile && c.Compress == "" {
		if c.Compress = container.NamedCodec(c.Output); c.Compress != "" && !c.Compress.Writable() {
			return fmt.Errorf("redate does not write %s; end the output's name in .gz or .zst", c.Compress)
		}
	}
	switch {
	case hasStdin && !p.outIsFile:
		return errors.New("standard input has no name to give its output; with it, -o must name a file")
	case c.Mode == ToOutput && p.outIsFile && !hasStdin && storage.Resolve(c.Paths[0]) == p.outPath:
		return fmt.Errorf("the output %s is the input; use -w to rewrite in place", c.Output)
	}
	for _, tree := range slices.Concat(p.trees, slices.DeleteFunc(slices.Clone(c.Paths), func(name string) bool { return !storage.IsS3(name) })) {
		if err := p.outsideOf(tree); err != nil {
			return err
		}
	}
	return nil
}

func (p *Pool) outsideOf(tree string) error {
	if p.config.Mode == ToOutput && within(p.outPath, tree) {
		return fmt.Errorf("the output %s is inside the input %s; choose another -o, or use -w", p.config.Output, tree)
	}
	return nil
}

// within reports whether a resolved name is dir or under it.
func within(name, dir string) bool {
	dir = strings.TrimRight(strings.TrimRight(dir, "/"), string(filepath.Separator))
	rest, found := strings.CutPrefix(name, dir)
	return found && (rest == "" || rest[0] == '/' || os.IsPathSeparator(rest[0]))
}

// lastingLocks is how many files stay locked for the whole run. Further ones
// are locked while they are worked on, as the kernel searches locks one by one.
const lastingLocks = 500

// claim locks a local path for rewriting in place. release may be nil.
func (p *Pool) claim(ctx context.Context, name string) (release func(), err error) {
	info, err := p.local.Stat(ctx, name)
	claim := storage.Claim{Path: storage.Resolve(name), IsTree: info.Kind == storage.Directory, Part: p.config.Part, Parts: p.config.Parts}
	if err != nil || p.claimed[claim.Path] || !claim.IsTree && !p.inPart(filepath.Base(name)) {
		return nil, nil
	}
	if release, err = p.locks.Take(claim); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if claim.IsTree || len(p.claimed) < lastingLocks {
		p.claimed[claim.Path], p.releases = true, append(p.releases, release)
		return nil, nil
	}
	return release, nil
}

// stream returns where ToStream writes.
func (p *Pool) stream() (w io.Writer, done func() error, err error) {
	if p.config.Stdout != nil {
		return p.config.Stdout, func() error { return nil }, nil
	}
	f, err := os.OpenFile(p.config.Output, os.O_WRONLY, 0)
	return f, f.Close, err
}
