package bulk

import (
	"cmp"
	"errors"
	"runtime"
	"slices"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/run"
)

func (j *Job) validate(extras *run.Extras) error {
	rules := &j.Rules
	switch {
	case rules.OnChange != nil || rules.OnFinding != nil || rules.OnDate != nil || rules.OnSettled != nil:
		return errors.New("set the callbacks on the job, not on its Rules")
	case len(j.Paths) == 0 && j.Src == nil && extras.Pool.Listed == nil:
		return errors.New("the job has no input; give Paths or Src")
	case j.Src != nil && len(j.Paths) > 0 && !slices.Contains(j.Paths, pool.Stdin):
		return errors.New(`the job has both Paths and Src, but no path "-" that stands for Src`)
	case j.Dst != nil && j.Output != "", j.InPlace && (j.Dst != nil || j.Output != ""):
		return errors.New("give only one of Dst, Output and InPlace")
	case j.Log != "" && j.mode() == pool.Inspect:
		return errors.New("a job that writes nothing has nothing to log")
	}
	return rules.Validate()
}

func (j *Job) mode() pool.Mode {
	switch {
	case j.InPlace:
		return pool.InPlace
	case j.Output != "":
		return pool.ToOutput
	case j.Dst != nil:
		return pool.ToStream
	}
	return pool.Inspect
}

func (j *Job) poolConfig(extras *run.Extras) pool.Config {
	c := extras.Pool
	c.Mode, c.Paths, c.Stdin, c.Output = j.mode(), j.Paths, j.Src, j.Output
	if len(j.Paths) == 0 && j.Src != nil {
		c.Paths = []string{pool.Stdin}
	}
	if j.Dst != nil {
		c.Stdout = j.Dst
	}
	c.Include, c.Exclude, c.Omit = j.Include, j.Exclude, j.Omit
	c.Compress = codec.Codec(j.Compress)
	c.Jobs = cmp.Or(j.Workers, runtime.GOMAXPROCS(0))
	c.Log, c.State = j.Log, extras.State
	return c
}
