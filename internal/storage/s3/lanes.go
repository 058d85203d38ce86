package s3

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
)

// mostLanes is how many pages of one listing are requested at once.
const mostLanes = 24

// lanes lists a prefix at several places at once.
//
// A lane follows the service's continuation tokens until it meets the first key of another lane, or the end.
// One begins at the prefix's beginning, so together they miss no key, wherever the others begin.
// A lane whose whole page lies under "PMC12" guesses that more keys follow, and starts lanes after "PMC13" and "PMC2".
type lanes struct {
	fetch func(context.Context, pageRequest) (page, error)
	group *errgroup.Group

	mu      sync.Mutex
	take    func([]s3Key) error // gets some keys twice
	running int
	begun   []*lane // sorted by their first keys
	guessed map[string]bool
}

// lane has listed all keys from first to last.
type lane struct{ first, last string }

var errUnordered = errors.New("the service does not list in byte order")

// listAll gives take every key at least once, in any order. A service that does not list in byte order gets one lane.
func listAll(ctx context.Context, fetch func(context.Context, pageRequest) (page, error), take func([]s3Key) error) error {
	group, shared := errgroup.WithContext(ctx)
	l := &lanes{fetch: fetch, group: group, take: take, running: 1, guessed: map[string]bool{}}
	group.Go(func() error { return l.run(shared, pageRequest{size: fullPage}) })
	if err := group.Wait(); err != errUnordered {
		return err
	}
	for request := (pageRequest{size: fullPage}); ; {
		p, err := fetch(ctx, request)
		if err == nil {
			err = take(p.keys)
		}
		if err != nil || p.next == "" {
			return err
		}
		request.token = p.next
	}
}

// run is one lane. A guess begins with a page of one key, which costs little if it is wrong.
func (l *lanes) run(ctx context.Context, request pageRequest) error {
	defer func() { l.mu.Lock(); l.running--; l.mu.Unlock() }()
	own := new(lane)
	for {
		p, err := l.fetch(ctx, request)
		if err != nil && request.after != "" && own.first == "" {
			return nil // no other lane relies on it yet
		} else if err != nil {
			return err
		}
		if goesOn, err := l.add(ctx, own, request, p); !goesOn || err != nil {
			return err
		}
		request.token, request.size = p.next, fullPage
	}
}

// add takes a lane's page, and reports whether the lane needs another.
func (l *lanes) add(ctx context.Context, own *lane, request pageRequest, p page) (goesOn bool, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(p.keys) == 0 {
		return p.next != "", nil
	}
	first, last := p.keys[0].rel, p.keys[len(p.keys)-1].rel
	isGuess := request.after != "" && own.first == ""
	if isGuess && (first <= request.after || l.covers(first)) {
		return false, nil
	}
	isSorted := slices.IsSortedFunc(p.keys, compareKeys) && first >= own.last
	if !isSorted && (p.next != "" || request.token != "" || isGuess) {
		return false, errUnordered
	}
	if err := l.take(p.keys); err != nil {
		return false, err
	}
	if own.last = last; isGuess {
		own.first = first
		l.begun = slices.Insert(l.begun, l.after(first), own)
	} else if len(l.begun) == 0 {
		l.begun = append(l.begun, own) // its first key stays empty
	}
	for i := l.after(own.first); i < len(l.begun) && l.begun[i].first <= last; i++ {
		if _, meets := slices.BinarySearchFunc(p.keys, s3Key{rel: l.begun[i].first}, compareKeys); meets {
			return false, nil
		}
	}
	if p.next != "" && isGuess {
		l.guess(ctx, last, commonLength(request.after[:len(request.after)-1], last)+1)
	} else if p.next != "" {
		l.guess(ctx, last, commonLength(first, last))
	}
	return p.next != "", nil
}

// after returns the index of the first lane that begins after a key.
func (l *lanes) after(key string) int {
	at, found := slices.BinarySearchFunc(l.begun, key, func(other *lane, key string) int { return strings.Compare(other.first, key) })
	if found {
		at++
	}
	return at
}

func (l *lanes) covers(key string) bool { return key <= l.begun[l.after(key)-1].last }

// guess starts lanes after all the keys that share up to depth bytes with a key. The farthest come first.
func (l *lanes) guess(ctx context.Context, key string, depth int) {
	from := 0
	if next := l.after(key); next < len(l.begun) {
		from = commonLength(key, l.begun[next].first)
	}
	for i := from; i < min(depth, len(key)) && l.running < mostLanes; i++ {
		if after := key[:i] + string(rune(key[i]+1)); ' ' <= key[i] && key[i] < '~' && !l.guessed[after] {
			l.guessed[after] = true
			l.running++
			l.group.Go(func() error { return l.run(ctx, pageRequest{after: after, size: 1}) })
		}
	}
}

func commonLength(a, b string) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
