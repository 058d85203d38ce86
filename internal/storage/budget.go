package storage

import (
	"context"

	"golang.org/x/sync/semaphore"
)

const (
	// InFlight is how many files a run works on at once where it waits for a remote store.
	InFlight = 256
	// FetchedWhole is the size up to which a remote store reads all of an object when it is opened.
	FetchedWhole = 4 << 20

	// streamedCost is the most memory that a transfer takes: the two parts of an upload.
	streamedCost = 10 << 20
)

// Budget shares a run's cores and memory among the files that it works on. A file that waits for a request needs no core.
type Budget struct {
	cores chan struct{}
	bytes *semaphore.Weighted
}

// NewBudget has memory for a large transfer on each core, and for two more.
func NewBudget(jobs int) *Budget {
	return &Budget{make(chan struct{}, jobs), semaphore.NewWeighted(int64(jobs+2) * streamedCost)}
}

// Reserve waits for the memory to transfer a file to or from a remote store. A negative size is unknown.
func (b *Budget) Reserve(size int64) (release func()) {
	if size < 0 || size > streamedCost {
		size = streamedCost
	}
	_ = b.bytes.Acquire(context.Background(), size) // those who have the memory stop when the run is interrupted
	return func() { b.bytes.Release(size) }
}

// TakeCore waits for a core. It comes after Reserve.
func (b *Budget) TakeCore() { b.cores <- struct{}{} }

// ReturnCore gives it back.
func (b *Budget) ReturnCore() { <-b.cores }
