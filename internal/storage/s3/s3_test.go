package s3

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/redate/redate/internal/storage"
)

// failFor returns how long a request takes, and its error, if its attempts fail for some time.
func failFor(ctx context.Context, r *s3Retrier, length time.Duration, retryClass retryClass) (time.Duration, error) {
	start := time.Now()
	err := r.do(ctx, func() *s3Error {
		if time.Since(start) >= length {
			return nil
		}
		return &s3Error{retryClass: retryClass}
	})
	return time.Since(start), err
}

func TestS3Retrier(t *testing.T) {
	const ever = 24 * time.Hour
	type request struct {
		failsFor    time.Duration
		retryClass  retryClass
		least, most time.Duration
	}
	good := request{}
	for name, requests := range map[string][]request{
		"a minute of failures is borne":   {{time.Minute, passing, time.Minute, 70 * time.Second}, {time.Minute, unreachable, time.Minute, 70 * time.Second}},
		"a refusal is not repeated":       {{ever, lasting, 0, 0}},
		"a wrong endpoint is soon named":  {{ever, unreachable, time.Second, 7 * time.Second}, {ever, unreachable, 0, 0}},
		"an outage costs one wait":        {good, {ever, unreachable, time.Minute, 80 * time.Second}, {ever, unreachable, 0, 0}},
		"an answer restores the patience": {{ever, passing, time.Minute, 80 * time.Second}, {ever, passing, 0, 0}, good, {ever, passing, time.Minute, 80 * time.Second}},
	} {
		synctest.Test(t, func(t *testing.T) {
			var retrier s3Retrier
			for i, r := range requests {
				took, err := failFor(t.Context(), &retrier, r.failsFor, r.retryClass)
				if took < r.least || took > r.most || (err != nil) != (r.failsFor == ever) {
					t.Errorf("%s: request %d took %v and gave %v", name, i, took, err)
				}
			}
		})
	}
}

func TestS3RetrierFindsTheServiceBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var retrier s3Retrier
		_, _ = failFor(t.Context(), &retrier, time.Hour, unreachable)
		time.Sleep(s3LongestPause)
		if _, err := failFor(t.Context(), &retrier, 0, unreachable); err != nil {
			t.Errorf("the outage outlasts the service's return: %v", err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		defer cancel()
		if took, err := failFor(ctx, &retrier, time.Hour, passing); took != 20*time.Second || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a cancelled request took %v and gave %v", took, err)
		}
	})
}

func TestKeySorterMergesRuns(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, count := range []int{0, 1, 5000} {
		sorter := newKeySorter()
		defer sorter.close()
		sorter.runLimit, sorter.spool.Limit = 10_000, 1000
		var want, got []s3Key
		for i, n := range random.Perm(count) {
			key := s3Key{rel: fmt.Sprintf("é\x00/%x", n/2), size: int64(i) << 32, etag: fmt.Sprint(i), isFolder: n%2 == 0}
			want = append(want, key)
			if err := sorter.add(key); err != nil {
				t.Fatal(err)
			}
		}
		for key, err := range sorter.sorted() {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, key)
		}
		slices.SortFunc(want, compareKeys)
		if !slices.Equal(got, want) {
			t.Errorf("%d keys came back as %d, or out of order", count, len(got))
		}
	}
}

func TestS3PartsHoldTheOutput(t *testing.T) {
	for _, c := range []struct {
		in, out  int64
		from, to string
	}{
		{30e6, 25e9, "gzip", "none"}, {9e9, 12e9, "gzip", "gzip"}, {80e9, 2e12, "gzip", "none"}, {80e9, 400e9, "xz", "gzip"}, {4e12, 5e12, "none", "none"},
	} {
		first := firstPartSize(storage.Model{Original: &s3Object{info: storage.Info{Stamp: storage.Stamp{Size: c.in}}}, FromCodec: c.from, ToCodec: c.to})
		if last := int(c.out / first); last >= 10_000 || partSize(first, last) != first || first > s3MaxPart {
			t.Errorf("%+v does not fit even parts of %d", c, first)
		}
	}
	var room int64
	for n := range 10_000 {
		room += partSize(firstPartSize(storage.Model{Original: storage.Pipe(nil, nil)}), n)
	}
	if room < 5e12 {
		t.Errorf("a pipe's parts hold only %d bytes", room)
	}
}

func TestS3Realms(t *testing.T) {
	for text, want := range map[string]string{
		"": amazonHost, "s3.eu-west-1.amazonaws.com": amazonHost, "https://S3.amazonaws.com:443/": amazonHost,
		"Ceph.test": "ceph.test", "http://ceph.test:443": "ceph.test:443", "http://localhost:9000": "127.0.0.1:9000",
	} {
		if endpoint, err := parseS3Endpoint(text); err != nil || endpoint.realm() != want {
			t.Errorf("%q has the realm %q and the error %v", text, endpoint.realm(), err)
		}
	}
}
