package storage

import (
	"sync/atomic"
	"time"
)

// openUploads counts this process's multipart uploads that are neither completed nor aborted.
var openUploads atomic.Int64

// AwaitAborts gives the uploads of a cancelled run a few seconds to be aborted,
// as the parts of an abandoned upload are stored and billed for ever. Call it
// before the process exits. With no upload open, it returns at once.
func AwaitAborts() {
	deadline := time.Now().Add(abortLimit)
	for openUploads.Load() > 0 && time.Now().Before(deadline) {
		time.Sleep(10 * time.Millisecond)
	}
}

const abortLimit = 10 * time.Second
