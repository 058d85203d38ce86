package testkit

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/redate/redate/internal/storage"
)

// ErrInjected is the failure of a [Faulty] store.
var ErrInjected = errors.New("injected failure")

// Faulty is a store of which one step that writes fails: the one with the number FailAt, counted from 1.
type Faulty struct {
	storage.Store
	FailAt int64
	steps  atomic.Int64
}

// HasFailed reports whether that step has come.
func (f *Faulty) HasFailed() bool { return f.steps.Load() >= f.FailAt }

func (f *Faulty) step(do func() error) error {
	if f.steps.Add(1) == f.FailAt {
		return ErrInjected
	}
	return do()
}

// sync only pretends, as no test cuts the power.
func (f *Faulty) sync(n int) []error {
	return slices.Repeat([]error{f.step(func() error { return nil })}, n)
}

func (f *Faulty) Rename(from, to string) error {
	return f.step(func() error { return f.Store.Rename(from, to) })
}

func (f *Faulty) Append(name string, data []byte) error {
	return f.step(func() error { return f.Store.Append(name, data) })
}

func (f *Faulty) Remove(ctx context.Context, name string) error {
	return f.step(func() error { return f.Store.Remove(ctx, name) })
}

func (f *Faulty) SyncFiles(outputs []storage.Output, _ bool) []error { return f.sync(len(outputs)) }

func (f *Faulty) SyncDirs(dirs []string, _ bool) []error { return f.sync(len(dirs)) }

func (f *Faulty) Create(ctx context.Context, name string, like storage.Model) (storage.Output, error) {
	o := faultyOutput{store: f}
	err := f.step(func() (err error) { o.Output, err = f.Store.Create(ctx, name, like); return err })
	if err != nil {
		return nil, err
	}
	return o, nil
}

type faultyOutput struct {
	storage.Output
	store *Faulty
}

func (o faultyOutput) EndWriting() error { return o.store.step(o.Output.EndWriting) }

func (o faultyOutput) Publish() (stamp storage.Stamp, err error) {
	err = o.store.step(func() error { stamp, err = o.Output.Publish(); return err })
	return stamp, err
}
