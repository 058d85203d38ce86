package s3

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"
)

const (
	s3Patience      = 70 * time.Second // for one request, from its first failure
	s3FirstPatience = 3 * time.Second  // for an endpoint that has never taken a connection
	s3FirstPause    = 100 * time.Millisecond
	s3LongestPause  = 8 * time.Second
)

// s3Retrier repeats the requests to one service.
//
// When one request has used up its patience and no other has got through
// meanwhile, the service counts as down. Until one does get through, a request
// is tried only once, so that a million files do not wait a minute each.
type s3Retrier struct {
	maxAttempts int // if not zero, it takes the place of s3Patience

	mu         sync.Mutex
	reached    bool      // a connection has been made
	lastAnswer time.Time // of the latest attempt that needed no other
	outage     *s3Error  // the latest failure while the service is down
	outageSeen time.Time
}

// do calls attempt until it succeeds, fails for good, or has failed for too long.
func (r *s3Retrier) do(ctx context.Context, attempt func() *s3Error) error {
	if failure := r.knownUnreachable(); failure != nil {
		return failure
	}
	var firstFailure time.Time
	pause := s3FirstPause
	for attempts := 1; ; attempts++ {
		failure := attempt()
		if failure == nil {
			r.noteAnswer()
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if failure.retryClass == lasting {
			r.noteAnswer()
			return failure
		}
		if attempts == 1 {
			firstFailure = time.Now()
		}
		if r.givesUp(failure, attempts, firstFailure) {
			return failure.after(attempts, time.Since(firstFailure))
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause/2 + rand.N(pause/2)):
		}
		pause = min(2*pause, s3LongestPause)
	}
}

// knownUnreachable spares most requests the wait for a connection that has just timed out.
func (r *s3Retrier) knownUnreachable() *s3Error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.outage != nil && r.outage.retryClass == unreachable && time.Since(r.outageSeen) < s3LongestPause {
		return r.outage
	}
	return nil
}

func (r *s3Retrier) noteAnswer() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.reached, r.lastAnswer, r.outage = true, time.Now(), nil
}

// givesUp notes a failure that may pass, and reports whether it is the request's last.
func (r *s3Retrier) givesUp(failure *s3Error, attempts int, firstFailure time.Time) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.maxAttempts > 0 {
		return attempts >= r.maxAttempts
	}
	r.reached = r.reached || failure.retryClass != unreachable
	patience := s3Patience
	if !r.reached {
		patience = s3FirstPatience
	}
	if r.outage == nil && time.Since(firstFailure) < patience {
		return false
	}
	if !r.lastAnswer.After(firstFailure) {
		r.outage, r.outageSeen = failure, time.Now()
	}
	return true
}

// after returns the error with a note of how long it was borne.
func (e s3Error) after(attempts int, waited time.Duration) *s3Error {
	if attempts > 1 {
		e.message += fmt.Sprintf("; tried %d times in %v", attempts, waited.Round(time.Second))
	}
	return &e
}
