package job

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/output/table"
	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/worker"
)

// postponer is a handler whose tasks stay as they are while they wait for End.
type postponer struct {
	*Rewrite
	tasks []worker.Task
}

type postponed struct{ worker.Task }

func (postponed) End(worker.Result) {}

func (p *postponer) Begin(in worker.Input) worker.Task {
	task := p.Rewrite.Begin(in)
	p.tasks = append(p.tasks, task)
	return postponed{task}
}

// liveHeap collects twice, which also empties each sync.Pool.
func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// heldByAWaitingTask returns the mean over some inputs with a number of dates each.
func heldByAWaitingTask(t *testing.T, c Config, dates int) int64 {
	const inputs = 40
	files := testkit.Files{}
	for i := range inputs {
		files[fmt.Sprint(i, ".xml")] = "<a>" + strings.Repeat("<date><month>May</month><year>2003</year></date>", dates) + "</a>"
	}
	c.Paths, c.Jobs, c.Sink = []string{files.Write(t)}, 1, func(*event.Event) {}
	r, err := OpenRewrite(t.Context(), c)
	testkit.Must(t, err)
	defer r.Close()
	_, err = r.openOutputs(t.Context())
	testkit.Must(t, err)
	p := &postponer{Rewrite: r}
	testkit.Must(t, r.Pool.Run(t.Context(), p, worker.Resume{}))
	testkit.Same(t, "the number of tasks", len(p.tasks), inputs)
	held := liveHeap()
	for _, task := range p.tasks {
		task.End(worker.Result{})
	}
	p.tasks = nil
	return (held - liveHeap()) / inputs
}

func TestATaskThatHasWrittenItsTableHoldsLittle(t *testing.T) {
	for _, format := range []table.Format{table.CSV, table.JSON, table.Parquet} {
		var c Config
		c.Command, c.Output, c.TableFormat = report.Dates, t.TempDir()+"/", format
		if held := heldByAWaitingTask(t, c, 500); held > 8<<10 {
			t.Errorf("%s: a waiting task holds %d bytes, want at most 8 KiB", format, held)
		}
	}
}
