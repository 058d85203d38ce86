package local

import (
	"os"
	"syscall"
)

func changeTime(stat *syscall.Stat_t) int64 { return stat.Ctimespec.Nano() }

func startWriting(*os.File, int64, int64) {}

func syncTogether([]*os.File) (errs []error, done bool) { return nil, false }
