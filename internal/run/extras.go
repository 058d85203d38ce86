package run

import (
	"github.com/redate/redate/internal/job/fixes"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/rewrite"
)

// Extras is what the command adds to a job of package bulk. Every field may be zero.
type Extras struct {
	// Pool has the settings for which a job has no field.
	Pool  pool.Config
	State string // the file that remembers finished inputs

	MapFile, FixesFile string // for the log
	MapText            []byte // for the state
	Fixes              *fixes.Set
	Ignored            []rewrite.Kind

	Account  *report.Run // where the run is counted
	Detailed bool        // the account ranks spellings and dates too

	Feed     Feed // in place of the job's OnChange, OnFinding and OnDate
	Progress func(bytes int64)
	Notice   func(pool.Notice)

	// Checked is called when the job has proved sound, before anything is written.
	Checked func(*pool.Pool) error
	// Started is called when the run holds its locks, before any work.
	Started func(*pool.Pool) error
}
