package local

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"

	"github.com/redate/redate/internal/storage"
)

// Device is a name that is written to and never replaced: a pipe, a terminal, or
// one of the process's own descriptors, as in /dev/stdout.
type Device struct {
	Name       string
	Info       storage.Info // of what it leads to, which may be a regular file
	descriptor int          // or -1
}

var descriptorDir = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(/dev|/proc/` + strconv.Itoa(os.Getpid()) + `(/task/\d+)?)/fd$`)
})

// FindDevice reports whether a name is one.
func FindDevice(name string) (Device, bool) {
	d := Device{Name: name, descriptor: -1}
	note := func(place string) {
		n, err := strconv.Atoi(filepath.Base(place))
		if err == nil && d.descriptor < 0 && descriptorDir().MatchString(filepath.Dir(place)) {
			d.descriptor = n
		}
	}
	note(new(storage.Tracer).Trace(name, note))
	var err error
	d.Info, err = describe(os.Stat(name))
	return d, err == nil && (d.Info.Kind == storage.Special || d.Info.Kind == storage.File && d.descriptor >= 0)
}

// Open opens the device for writing. A descriptor goes on at its own position.
func (d Device) Open() (f *os.File, err error) {
	if d.descriptor >= 0 {
		f, err = duplicate(d.descriptor, d.Name)
	} else {
		f, err = os.OpenFile(d.Name, os.O_WRONLY, 0)
	}
	return f, cannotWrite(d.Name, err)
}
