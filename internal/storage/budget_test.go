package storage_test

import (
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/redate/redate/internal/storage"
)

// rounds returns how many seconds some transfers need, if each holds its share for one.
func rounds(transfers int, take func() (release func())) int {
	start := time.Now()
	var running sync.WaitGroup
	for range transfers {
		running.Go(func() {
			defer take()()
			time.Sleep(time.Second)
		})
	}
	running.Wait()
	return int(time.Since(start) / time.Second)
}

func TestBudgetBoundsMemory(t *testing.T) {
	for _, c := range []struct {
		size                  int64
		jobs, transfers, want int
	}{
		{20 << 10, 1, storage.InFlight, 1},
		{storage.FetchedWhole, 1, 6, 3},
		{1 << 40, 1, 6, 3},
		{1 << 40, 2, 6, 2},
		{-1, 2, 6, 2},
	} {
		synctest.Test(t, func(t *testing.T) {
			budget := storage.NewBudget(c.jobs)
			got := rounds(c.transfers, func() func() { return budget.Reserve(storage.ReadCost(c.size) + storage.WriteCost(c.size)) })
			if got != c.want {
				t.Errorf("%d transfers of %d bytes with %d jobs take %d rounds, want %d", c.transfers, c.size, c.jobs, got, c.want)
			}
		})
	}
}

func TestBudgetOfOneJobHoldsTheDearestTransfer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		budget := storage.NewBudget(1)
		if got := rounds(2, func() func() { return budget.Reserve(storage.ReadCost(storage.FetchedWhole) + storage.WriteCost(-1)) }); got != 2 {
			t.Errorf("2 transfers take %d rounds, want 2", got)
		}
	})
}

func TestBudgetBoundsCores(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		budget := storage.NewBudget(3)
		if got := rounds(12, func() func() { budget.TakeCore(); return budget.ReturnCore }); got != 4 {
			t.Errorf("12 transfers on 3 cores take %d rounds, want 4", got)
		}
	})
}
