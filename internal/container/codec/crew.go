package codec

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

// Crew inflates and packs the members of zips beside the goroutines that walk them.
// All the zips of a run share its cores and its memory. A zip's own goroutine still reads the file,
// calls the job and sends the edits. That bounds the gain, since the scan is up to half of the work.
type Crew struct {
	cores   int64
	walks   atomic.Int64
	running *semaphore.Weighted // tasks
	memory  *semaphore.Weighted // bytes
}

const (
	crewMemoryPerCore = 8 << 20
	maxCrewMemory     = 64 << 20 // a walk cannot keep more cores busy than this serves
)

func newCrew(cores int64) *Crew {
	return &Crew{cores: cores, running: semaphore.NewWeighted(cores), memory: semaphore.NewWeighted(min(cores*crewMemoryPerCore, maxCrewMemory))}
}

// Join counts a walk, which keeps one core busy until it calls leave.
func (c *Crew) Join() (leave func()) {
	c.walks.Add(1)
	return func() { c.walks.Add(-1) }
}

// HasIdleCore reports whether the walks leave a core for tasks.
func (c *Crew) HasIdleCore() bool { return c.walks.Load() < c.cores }

// Reserve takes some bytes of the memory, if they are free. It never waits.
func (c *Crew) Reserve(bytes int64) bool { return c.memory.TryAcquire(bytes) }

// Release gives back what Reserve has taken.
func (c *Crew) Release(bytes int64) { c.memory.Release(bytes) }

// Task is closed when its work is done.
type Task chan struct{}

// IsDone does not wait.
func (t Task) IsDone() bool { return isClosed(t) }

// Go runs work on another goroutine. work must not wait for a task.
func (c *Crew) Go(work func()) Task {
	done := make(Task)
	go func() {
		defer close(done)
		_ = c.running.Acquire(context.Background(), 1) // only a context can make it fail
		defer c.running.Release(1)
		work()
	}()
	return done
}
