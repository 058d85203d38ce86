package job

import (
	"context"
	"errors"

	"github.com/redate/redate/internal/job/undo"
	"github.com/redate/redate/internal/storage/flock"
	"github.com/redate/redate/worker"
)

// Undo takes back the changes in the log of Config.Undo.
type Undo struct {
	*Job
	Log *undo.Undo
}

// OpenUndo reads the log and takes the locks. Close the result after its run.
func OpenUndo(ctx context.Context, c Config) (_ *Undo, err error) {
	u := &Undo{Job: newJob(c)}
	c.Undo.Paths = c.Paths
	if u.Log, err = undo.Open(c.Undo, u.config.Stores.Local, u.tell); err != nil {
		return nil, err
	}
	if err = u.Log.Configure(&u.config.Config); err == nil {
		err = u.openPool(ctx)
	}
	if err != nil {
		u.Close()
		return nil, err
	}
	for _, problem := range u.Log.Problems {
		u.fail(problem)
	}
	return u, nil
}

// Run leaves the exit code in the account.
func (u *Undo) Run(ctx context.Context) {
	err := u.Pool.Run(ctx, u.Log, worker.Resume{})
	if !errors.Is(err, flock.ErrHeld) {
		u.Log.Sweep(ctx)
	}
	u.conclude(ctx, err, false)
}

// Close closes the log, and gives up the locks.
func (u *Undo) Close() {
	u.Log.Close()
	u.Job.Close()
}
