package storage

import (
	"context"

	"golang.org/x/sync/semaphore"
)

const (
	// InFlight is how many files a run works on at once where it waits for a remote store.
	InFlight = 192
	// FetchedWhole is the size up to which a remote store reads all of an object when it is opened.
	FetchedWhole = 4 << 20

	uploadCost = 10 << 20  // the two parts of a large upload
	streamCost = 256 << 10 // a large download's buffers
)

// Budget shares a run's cores and memory among the files that it works on. A file that waits for a request needs no core.
type Budget struct {
	cores chan struct{}
	bytes *semaphore.Weighted
}

// NewBudget has memory for a large upload on each core, and for one more.
func NewBudget(jobs int) *Budget {
	return &Budget{make(chan struct{}, jobs), semaphore.NewWeighted(int64(jobs+1) * (uploadCost + streamCost))}
}

// ReadCost returns the memory that an open object of a remote store takes. A negative size is unknown.
func ReadCost(size int64) int64 {
	if size < 0 || size > FetchedWhole {
		return streamCost
	}
	return size
}

// WriteCost is ReadCost for an output.
func WriteCost(size int64) int64 {
	if size < 0 {
		return uploadCost
	}
	return min(size, uploadCost)
}

// Reserve waits for the memory of one transfer, which is at most two costs.
func (b *Budget) Reserve(size int64) (release func()) {
	_ = b.bytes.Acquire(context.Background(), size) // those who have the memory stop when the run is interrupted
	return func() { b.bytes.Release(size) }
}

// TakeCore waits for a core. It comes after Reserve.
func (b *Budget) TakeCore() { b.cores <- struct{}{} }

// ReturnCore gives it back.
func (b *Budget) ReturnCore() { <-b.cores }
