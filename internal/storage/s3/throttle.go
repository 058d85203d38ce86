package s3

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// throttle bounds the requests that await an answer. When the service says SlowDown, the
// limit becomes half of those under way. Each round of other answers then raises it by one.
type throttle struct {
	places *semaphore.Weighted
	most   int // how many places there are

	mu       sync.Mutex
	underWay int
	limit    float64
	withheld int // places that are kept from other requests
	cuts     int // of the limit
}

const leastInFlight = 2

// mostRequests leaves descriptors for the files, and for the connections of a second service.
func mostRequests() int { return max(min(storage.InFlight, local.Descriptors(8)), leastInFlight) }

func newThrottle(most int) *throttle {
	return &throttle{places: semaphore.NewWeighted(int64(most)), most: most, limit: float64(most)}
}

// do makes one attempt at a request, once there is a place for it.
func (t *throttle) do(ctx context.Context, attempt func() *s3Error) *s3Error {
	if err := t.places.Acquire(ctx, 1); err != nil {
		return &s3Error{message: err.Error()}
	}
	t.mu.Lock()
	t.underWay++
	cuts := t.cuts
	t.mu.Unlock()

	failure := attempt()

	t.mu.Lock()
	defer t.mu.Unlock()
	if failure == nil || !failure.isSlowDown() {
		t.limit = min(t.limit+1/t.limit, float64(t.most))
	} else if cuts == t.cuts { // those that were sent before the last cut tell nothing new
		t.limit, t.cuts = max(min(t.limit, float64(t.underWay))/2, leastInFlight), t.cuts+1
	}
	t.underWay, t.withheld = t.underWay-1, t.withheld+1
	for t.withheld < t.most-int(t.limit) && t.places.TryAcquire(1) {
		t.withheld++
	}
	for ; t.withheld > t.most-int(t.limit); t.withheld-- {
		t.places.Release(1)
	}
	return failure
}
