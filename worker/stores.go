package worker

import (
	"context"
	"sync"

	"github.com/redate/redate/internal/storage"
)

// lazyS3 makes a client only for a run that needs one.
type lazyS3 struct{ get func() (*storage.S3, error) }

func newLazyS3(options S3Options) *lazyS3 {
	return &lazyS3{sync.OnceValues(func() (*storage.S3, error) { return storage.NewS3(options) })}
}

func (p *Pool) store(name string, remote *lazyS3) (storage.Store, error) {
	if storage.IsS3(name) {
		return remote.get()
	}
	return p.local, nil
}

func (p *Pool) stat(ctx context.Context, name string) (storage.Info, error) {
	store, err := p.store(name, p.reads)
	if err != nil {
		return storage.Info{}, err
	}
	return store.Stat(ctx, name)
}
