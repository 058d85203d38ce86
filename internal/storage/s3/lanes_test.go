package s3

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/testkit"
)

// pagedService lists its keys in their order, and takes about a second for each page.
type pagedService struct {
	keys     []string
	pageSize int
	// start returns the keys that a request for those after some key gets.
	start    func(keys []string, after string) ([]string, error)
	failsAt  int64
	requests atomic.Int64
}

func keysAfter(keys []string, after string) ([]string, error) {
	return slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return key <= after }), nil
}

func (s *pagedService) fetch(_ context.Context, r pageRequest) (p page, err error) {
	time.Sleep(time.Second + time.Duration(len(r.after)+len(r.token)))
	if s.requests.Add(1) == s.failsAt {
		return p, errors.New("broken")
	}
	keys := s.keys
	if r.after != "" {
		if keys, err = s.start(keys, r.after); err != nil {
			return p, err
		}
	}
	from, _ := strconv.Atoi(r.token)
	to := min(from+min(int(r.size), s.pageSize), len(keys))
	for _, key := range keys[from:to] {
		p.keys = append(p.keys, s3Key{rel: key})
	}
	if to < len(keys) {
		p.next = strconv.Itoa(to)
	}
	return p, nil
}

// list returns the distinct keys, and the time as a number of pages.
func (s *pagedService) list(t *testing.T) (keys []string, rounds int, err error) {
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		err = listAll(t.Context(), s.fetch, func(page []s3Key) error {
			for _, key := range page {
				keys = append(keys, key.rel)
			}
			return nil
		})
		rounds = int(time.Since(start) / time.Second)
	})
	slices.Sort(keys)
	return slices.Compact(keys), rounds, err
}

func sortedKeys(count int, name func(i int) string) (keys []string) {
	for i := range count {
		keys = append(keys, name(i))
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

func TestLanesShortenAListing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for shape, name := range map[string]func(int) string{
		"folders": func(i int) string { return fmt.Sprintf("PMC%d.1/%d", 1_000_000+i/3*7, i%3) },
		"hashes":  func(int) string { return fmt.Sprintf("%016x", random.Uint64()) },
		"dates":   func(i int) string { return time.Unix(int64(i)*40_000, 0).UTC().Format("exports/2006/01/02/15.xml") },
	} {
		s := &pagedService{keys: sortedKeys(8000, name), pageSize: 40, start: keysAfter}
		keys, rounds, err := s.list(t)
		testkit.Must(t, err)
		if pages := len(s.keys) / s.pageSize; !slices.Equal(keys, s.keys) || rounds > pages*3/10 || int(s.requests.Load()) > 3*pages {
			t.Errorf("%s: %d of %d keys in %d rounds and %d requests, for %d pages", shape, len(keys), len(s.keys), rounds, s.requests.Load(), pages)
		}
	}
}

func TestLanesMissNoKey(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	letters := []string{"a", "b", "c", "/", "~", "é", "\x01", "0"}
	starts := map[string]func([]string, string) ([]string, error){
		"is right":   keysAfter,
		"is ignored": func(keys []string, _ string) ([]string, error) { return keys, nil },
		"is refused": func([]string, string) ([]string, error) { return nil, errors.ErrUnsupported },
		"skips keys": func(keys []string, after string) ([]string, error) {
			keys, _ = keysAfter(keys, after)
			return keys[min(5, len(keys)):], nil
		},
	}
	for range 40 {
		want := sortedKeys(random.IntN(300), func(int) (key string) {
			for range 1 + random.IntN(6) {
				key += letters[random.IntN(1+random.IntN(len(letters)))]
			}
			return key
		})
		late, shuffled := slices.Clone(want), slices.Clone(want)
		slices.Reverse(late[len(late)*3/4:])
		random.Shuffle(len(want), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		for how, start := range starts {
			for order, served := range map[string][]string{"sorted": want, "reversed at its end": late, "shuffled": shuffled} {
				got, _, err := (&pagedService{keys: served, pageSize: 2 + random.IntN(9), start: start}).list(t)
				if err != nil || !slices.Equal(got, want) {
					t.Fatalf("a listing that is %s, where start-after %s: %d of %d keys, and the error %v", order, how, len(got), len(want), err)
				}
			}
		}
	}
}

func TestABrokenLaneIsNoShortListing(t *testing.T) {
	want := sortedKeys(400, func(i int) string { return fmt.Sprint(1000 + i) })
	for failsAt := range int64(60) {
		got, _, err := (&pagedService{keys: want, pageSize: 7, start: keysAfter, failsAt: failsAt}).list(t)
		if err == nil && !slices.Equal(got, want) {
			t.Errorf("after a failure of request %d, %d of %d keys pass for all", failsAt, len(got), len(want))
		}
	}
}

func TestKeyTableFindsEachKey(t *testing.T) {
	table := newKeyTable()
	defer table.close()
	table.spool.Limit = 1000
	var keys []s3Key
	for i := range 700 {
		keys = append(keys, s3Key{rel: fmt.Sprint(1000 + (i+1)/2*2), size: int64(i), etag: "e", isFolder: i%2 == 1}) // some pairs span two blocks
	}
	for block := range slices.Chunk(keys, blockKeys) {
		testkit.Must(t, table.addBlock(block))
	}
	for n := 1000; n < 1702; n++ {
		var got []s3Key
		testkit.Must(t, table.each(fmt.Sprint(n), func(key s3Key) bool { got = append(got, key); return len(got) < 3 }))
		want := slices.DeleteFunc(slices.Clone(keys), func(key s3Key) bool { size, _ := strconv.Atoi(key.rel); return size < n })
		if !slices.Equal(got, want[:min(3, len(want))]) {
			t.Errorf("from %d on come %v", n, got)
		}
	}
}

func TestThrottleFollowsSlowDown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limiter := newThrottle(storage.InFlight)
		var underWay, tolerated, refused, answered atomic.Int64
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		attempt := func() *s3Error {
			defer underWay.Add(-1)
			isRefused := underWay.Add(1) > tolerated.Load()
			if time.Sleep(time.Second); isRefused {
				refused.Add(1)
				return &s3Error{status: 503}
			}
			answered.Add(1)
			return nil
		}
		tolerated.Store(20)
		for range 200 {
			go func() {
				for ctx.Err() == nil {
					_ = limiter.do(ctx, attempt)
				}
			}()
		}
		during := func(seconds time.Duration) (int64, int64) {
			refused.Store(0)
			answered.Store(0)
			time.Sleep(seconds * time.Second)
			return refused.Load(), answered.Load()
		}
		during(10)
		if refused, answered := during(100); refused > answered/10 || answered < 1000 {
			t.Errorf("a service for 20 at once refused %d and answered %d", refused, answered)
		}
		tolerated.Store(1000)
		during(250)
		if _, answered := during(10); answered < 1800 {
			t.Errorf("after the service's recovery, 200 workers got %d answers in 10 rounds", answered)
		}
		stop()
		during(2)
	})
}
