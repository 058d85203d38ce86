package worker_test

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/redate/redate/worker"
)

func TestQueueGivesRemoteItemsMoreWorkers(t *testing.T) {
	for isRemote, want := range map[bool]time.Duration{false: 4 * time.Second, true: time.Second} {
		synctest.Test(t, func(t *testing.T) {
			start, queue := time.Now(), worker.NewQueue(time.Sleep, nil)
			for range 8 {
				queue.Add(time.Second, 2, isRemote)
			}
			if queue.Wait(); time.Since(start) != want {
				t.Errorf("8 items of a second take %v with 2 jobs and isRemote %t, want %v", time.Since(start), isRemote, want)
			}
		})
	}
}

func TestQueueReportsInOrderAndRunsOnlySoFarAhead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const items = 2000
		isDone := make([]chan struct{}, items)
		var want, got []int
		for i := range items {
			isDone[i], want = make(chan struct{}), append(want, i)
		}
		queue := worker.NewQueue(func(i int) {
			if time.Sleep(time.Duration(items-i) * time.Millisecond); i == 0 {
				time.Sleep(time.Hour)
			}
			close(isDone[i])
		}, func(i int) { <-isDone[i]; got = append(got, i) })
		start, ahead := time.Now(), 0
		for i := range items {
			if queue.Add(i, 2, true); time.Since(start) < time.Hour {
				ahead++
			}
		}
		if queue.Wait(); !slices.Equal(got, want) {
			t.Errorf("the order of the reports is %v", got)
		}
		if ahead < 100 || ahead > 300 {
			t.Errorf("%d items were taken while the first was under way, want 100 to 300", ahead)
		}
	})
}
