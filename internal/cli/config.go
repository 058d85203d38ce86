package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"runtime"
	"slices"

	"github.com/redate/redate/internal/cli/console"
	"github.com/redate/redate/internal/job/fixes"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/run"
	"github.com/redate/redate/internal/text"
	"github.com/redate/redate/internal/text/sheet"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/rewrite/bulk"
)

// workers also keeps a run with few of them off the other cores.
func (a *app) workers() int {
	cores := runtime.GOMAXPROCS(0)
	if 0 < a.jobs && a.jobs < cores {
		runtime.GOMAXPROCS(a.jobs)
	}
	return cmp.Or(a.jobs, cores)
}

// readingJob turns the flags for inputs and rules into a job that writes nothing.
func (a *app) readingJob(paths []string) (bulk.Job, error) {
	job := bulk.Job{
		Paths: paths, Rules: a.rules, Include: a.include, Exclude: a.exclude, Omit: a.omit, Workers: a.workers(),
		OnError: a.showError, OnWarning: a.showWarning,
		Extras: &run.Extras{
			Pool: pool.Config{
				Stdout: os.Stdout, TextOnly: console.IsTerminal(os.Stdout), S3: a.s3, Part: a.shard.part, Parts: a.shard.parts,
				Reads: []string{a.mapFile, a.fixesFile, a.config, a.filesFrom}, Records: a.recordNames(),
			},
			MapFile: a.mapFile, FixesFile: a.fixesFile, Ignored: a.ignore,
			Progress: a.console.Progress, Notice: a.showNotice,
			// Details cost time. Only a page needs them, and merge makes one from the parts' summaries.
			Detailed: a.report != "" || a.summary != "" && a.shard.parts > 0,
		},
	}
	onlyStdin := len(paths) == 0 && a.filesFrom == ""
	if onlyStdin && console.IsTerminal(os.Stdin) {
		return job, usagef("name a file or a directory, or pipe XML in")
	}
	if onlyStdin || slices.Contains(paths, pool.Stdin) {
		job.Src = os.Stdin
	}
	return job, nil
}

// readFiles adds to a job what the files of --files-from, --map and --fixes hold.
func (a *app) readFiles(job *bulk.Job) (err error) {
	extras := job.Extras
	if a.filesFrom != "" {
		extras.Pool.Listed, err = readList(a.filesFrom)
		if err != nil {
			extras.Pool.Listed = func(func(string, error) bool) {} // the job's other settings can still be checked
			return err
		}
	}
	if a.mapFile != "" {
		extras.MapText, err = readSheet(a.mapFile)
		if err == nil {
			job.Rules.Spellings, err = rewrite.ReadSpellings(bytes.NewReader(extras.MapText))
		}
		if err != nil {
			return fmt.Errorf("the map file %s: %w", a.mapFile, err)
		}
	}
	if a.fixesFile != "" {
		extras.Fixes, err = fixes.Load(a.fixesFile)
	}
	return err
}

// rewritingJob adds the flags for outputs.
func (a *app) rewritingJob(paths []string) (bulk.Job, error) {
	toStdout := a.output == "" && !a.inPlace
	switch {
	case a.inPlace && a.output != "":
		return bulk.Job{}, usagef("give -o or -w, not both")
	case toStdout && a.state != "":
		return bulk.Job{}, usagef("--state needs -o or -w")
	case a.compress == "gzip" && a.level > 9:
		return bulk.Job{}, usagef("--level must be from 1 to 9 with --compress gzip")
	}
	job, err := a.readingJob(paths)
	job.Output, job.InPlace, job.Compress, job.Log = a.output, a.inPlace, a.compress, a.log
	if toStdout {
		job.Dst = os.Stdout
	}
	job.Extras.State = a.state
	c := &job.Extras.Pool
	c.Level, c.Relative, c.Delete, c.BackupDir = a.level, a.relative, a.delete, a.backupDir
	c.DryRun, c.UsesStdout = a.dryRun, a.dryRun
	return job, err
}

func (a *app) ignores(kind rewrite.Kind) bool { return slices.Contains(a.ignore, kind) }

func readSheet(name string) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return text.ReadAll(f, sheet.MaxMebibytes)
}
