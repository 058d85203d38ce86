package rewrite

import (
	"bytes"
	"github.com/redate/redate/tokens"
	"golang.org/x/sys/unix"
	"os"
	"runtime"
	"syscall"
	"testing"
	"time"
)

func zzcpu() time.Duration {
	var ts unix.Timespec
	unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &ts)
	return time.Duration(ts.Nano())
}

var _ = syscall.Getpid

func BenchmarkZ(b *testing.B) {
	for _, f := range []string{"p", "m", "j"} {
		for _, mode := range []string{"def", "dates"} {
			b.Run(f+mode, func(b *testing.B) {
				runtime.LockOSThread()
				data, _ := os.ReadFile("/tmp/rules-c/" + f + ".xml")
				o := Options{OnChange: func(Change) {}, OnSettled: func(int64) {}}
				if mode == "dates" {
					o = Options{OnDate: func(Date) {}}
				}
				best := time.Hour
				for b.Loop() {
					t := zzcpu()
					if _, err := Copy(nil, bytes.NewReader(data), o); err != nil {
						b.Fatal(err)
					}
					best = min(best, zzcpu()-t)
				}
				b.ReportMetric(best.Seconds()*1000*110e6/float64(len(data)), "best-ms")
			})
		}
	}
}
func BenchmarkS(b *testing.B) {
	in := tokens.NewInterest([]string{"zzzzz"}, nil)
	for _, f := range []string{"p", "m", "j"} {
		b.Run(f, func(b *testing.B) {
			runtime.LockOSThread()
			data, _ := os.ReadFile("/tmp/rules-c/" + f + ".xml")
			best := time.Hour
			var s tokens.Scanner
			for b.Loop() {
				t := zzcpu()
				s.Reset(nil, bytes.NewReader(data), in, false)
				for {
					if _, err := s.Next(); err != nil {
						break
					}
				}
				best = min(best, zzcpu()-t)
			}
			b.ReportMetric(best.Seconds()*1000*110e6/float64(len(data)), "best-ms")
		})
	}
}
