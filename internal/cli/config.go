package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/console"
	"github.com/redate/redate/internal/report"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/worker"
)

// workers also keeps a run with few of them off the other cores.
func (a *app) workers() (int, error) {
	cores := runtime.GOMAXPROCS(0)
	if 0 < a.jobs && a.jobs < cores {
		runtime.GOMAXPROCS(a.jobs)
	}
	return cmp.Or(a.jobs, cores), nil
}

func (a *app) poolConfig(command report.Command, paths []string) (c worker.Config, err error) {
	c = worker.Config{
		Paths: paths, Output: a.output, Stdin: os.Stdin, Stdout: os.Stdout, TextOnly: console.IsTerminal(os.Stdout),
		Include: a.include, Exclude: a.exclude, Compress: worker.Codec(a.compress), Level: a.level, S3: a.s3,
		Part: a.shard.part, Parts: a.shard.parts,
	}
	switch {
	case command != report.Rewrite:
		c.Mode = worker.Inspect
	case a.inPlace && a.output != "":
		return c, usagef("give -o or -w, not both")
	case a.inPlace:
		c.Mode = worker.InPlace
	case a.output != "":
		c.Mode = worker.ToOutput
	case a.state != "":
		return c, usagef("--state needs -o or -w")
	default:
		c.Mode = worker.ToStream
	}
	switch {
	case a.level < 0 || a.level > 22 || a.level > 9 && c.Compress == "gzip":
		return c, usagef("--level must be from 1 to 9 for gzip, and to 22 for zstd")
	case a.filesFrom != "":
		c.Listed, err = readList(a.filesFrom)
	case len(paths) == 0 && console.IsTerminal(os.Stdin):
		return c, usagef("name a file or a directory, or pipe XML in")
	case len(paths) == 0:
		c.Paths = []string{worker.Stdin}
	}
	if err == nil {
		c.Jobs, err = a.workers()
	}
	return c, err
}

// ruleOptions also returns a digest of everything that decides an output's bytes.
func (a *app) ruleOptions() (rewrite.Options, worker.Digest, error) {
	o := a.rules
	if err := o.Validate(); err != nil {
		return o, worker.Digest{}, usageError{err}
	}
	var mapText []byte
	if a.mapFile != "" {
		var err error
		if mapText, err = os.ReadFile(a.mapFile); err == nil {
			o.Spellings, err = rewrite.ReadSpellings(bytes.NewReader(mapText))
		}
		if err != nil {
			return o, worker.Digest{}, fmt.Errorf("the map file %s: %w", a.mapFile, err)
		}
	}
	// State files hold this digest. An option that is added later must leave it as it is when unused.
	text := fmt.Sprintf("%d %q %q %v %q %d %q %q", rewrite.Revision, o.Lang, mapText,
		[]bool{o.KeepRanges, o.KeepPrinted, o.TidySeasons, o.AddNumber, o.AddISO, o.Recover}, a.compress, a.level, a.include, a.exclude)
	if len(o.KeepIn) > 0 || o.SplitMedline || o.DropPlaceholders || o.DateOrder != "" {
		text += fmt.Sprintf(" %q %v %v %q", o.KeepIn, o.SplitMedline, o.DropPlaceholders, o.DateOrder)
	}
	return o, xxh3.HashString128(text).Bytes(), nil
}

// checkOwnFiles keeps a slip such as "--report a.xml b.xml" from destroying a file.
func (a *app) checkOwnFiles(paths []string) error {
	own := []string{a.summary, a.metrics, a.report, a.state, a.log}
	for i, name := range own {
		fi, err := os.Stat(name)
		if name == "" || err == nil && !fi.Mode().IsRegular() {
			continue
		}
		if strings.Contains(name, "://") {
			return usagef("%s: state, logs and reports are local files", name)
		}
		isSame := func(other string) bool {
			otherInfo, otherErr := os.Stat(other)
			return filepath.Clean(other) == filepath.Clean(name) || err == nil && otherErr == nil && os.SameFile(fi, otherInfo)
		}
		if slices.ContainsFunc(slices.Concat(own[i+1:], paths, []string{a.output, a.mapFile, a.filesFrom, a.config}), isSame) {
			return usagef("%s is given for two purposes", name)
		}
		if err == nil && worker.Opens(name) {
			return usagef("%s looks like an input, and would be overwritten", name)
		}
	}
	return nil
}
