package s3

import (
	"context"
	"errors"
	"iter"
	"path"
	"strings"
	"sync"

	"github.com/redate/redate/internal/storage"
)

// listing is the objects whose names begin with a prefix, as they were at one time.
type listing struct {
	users  int // guarded by Store.mu
	cancel context.CancelFunc
	done   chan struct{}

	keys keyTable
	err  error
}

// Preload implements [storage.Store].
func (s *Store) Preload(ctx context.Context, name string) (release func()) {
	_, release = s.useListing(ctx, name)
	return release
}

// useListing starts the listing of a prefix, unless another caller is using one.
func (s *Store) useListing(ctx context.Context, prefix string) (l *listing, release func()) {
	if storage.NamesDirectory(prefix) {
		prefix = dirPrefix(prefix)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if l = s.listings[prefix]; l == nil {
		l = &listing{done: make(chan struct{}), keys: newKeyTable()}
		ctx, l.cancel = context.WithCancel(context.WithoutCancel(ctx)) // its last user ends it
		s.listings[prefix] = l
		go func() { l.err = s.fill(ctx, prefix, &l.keys); close(l.done) }()
	}
	l.users++
	return l, sync.OnceFunc(func() { s.release(prefix, l) })
}

func (s *Store) release(prefix string, l *listing) {
	s.mu.Lock()
	l.users--
	isLast := l.users == 0
	if isLast {
		delete(s.listings, prefix)
	}
	s.mu.Unlock()
	if isLast {
		l.cancel()
		<-l.done
		l.keys.close()
	}
}

func (l *listing) await(ctx context.Context) error {
	select {
	case <-l.done:
		return l.err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Walk implements [storage.Store]. It gives files only. As a listing may come in any
// order, all of it is read first: a failure is the walk's only entry.
func (s *Store) Walk(ctx context.Context, root string) iter.Seq2[storage.Entry, error] {
	return func(yield func(storage.Entry, error) bool) {
		l, release := s.useListing(ctx, dirPrefix(root))
		defer release()
		err := l.await(ctx)
		if err == nil {
			err = l.keys.each("", func(key s3Key) bool {
				return key.isFolder || key.rel == "" || ctx.Err() == nil && yield(storage.Entry{Name: dirPrefix(root) + key.rel, Rel: key.rel, Info: new(key.info())}, nil)
			})
		}
		if err != nil {
			yield(storage.Entry{Name: root, Kind: storage.Directory}, err)
		}
	}
}

func (k s3Key) info() storage.Info {
	if k.isFolder {
		return storage.Info{Kind: storage.Directory}
	}
	return storage.Info{Stamp: storage.Stamp{Size: k.size, ETag: k.etag}}
}

var errNotListed = errors.New("no listing tells of it")

// lookUp asks the preloaded listings about a name. Its error is errNotListed or errMissing.
func (s *Store) lookUp(ctx context.Context, name string) (storage.Info, error) {
	prefixes := []string{name, strings.TrimSuffix(name, path.Ext(name))}
	for at := range len(name) {
		if name[at] == '/' {
			prefixes = append(prefixes, name[:at+1])
		}
	}
	for _, prefix := range prefixes {
		if info, err := s.lookUpIn(ctx, prefix, name[len(prefix):]); err != errNotListed {
			return info, err
		}
	}
	return storage.Info{}, errNotListed
}

func (s *Store) lookUpIn(ctx context.Context, prefix, rel string) (info storage.Info, err error) {
	s.mu.Lock()
	l := s.listings[prefix]
	if l == nil || strings.HasSuffix(prefix+rel, "/") {
		s.mu.Unlock()
		return info, errNotListed
	}
	l.users++
	s.mu.Unlock()
	defer s.release(prefix, l)
	if l.await(ctx) != nil {
		return info, errNotListed // a request of its own may be allowed, or tells the cause
	}
	err = errMissing
	readErr := l.keys.each(rel, func(key s3Key) bool {
		if key.rel == rel { // an object comes after a folder of its name
			info, err = key.info(), nil
		}
		return key.rel == rel
	})
	if readErr != nil {
		return info, errNotListed
	}
	return info, err
}

// fill lists a whole tree, or for any other name the one page of its directory that begins with it.
func (s *Store) fill(ctx context.Context, name string, table *keyTable) (err error) {
	bucket, prefix := storage.SplitS3URL(name)
	fetch := func(ctx context.Context, r pageRequest) (page, error) { return s.listPage(ctx, bucket, prefix, r) }
	sorter := newKeySorter()
	defer sorter.close()
	if strings.HasSuffix(name, "/") {
		err = listAll(ctx, fetch, sorter.addWithFolders)
	} else if p, err := fetch(ctx, pageRequest{size: levelPage, isLevel: true}); err != nil || p.next != "" {
		return errNotListed
	} else if err := sorter.addWithFolders(p.keys); err != nil {
		return err
	}
	if err != nil {
		return err
	}
	var previous s3Key
	var block []s3Key
	for key, err := range sorter.sorted() {
		if err != nil {
			return err
		}
		// A folder sorts just before an object of its name.
		if isNeedless := previous != (s3Key{}) && key.rel == previous.rel && (key.isFolder || !previous.isFolder || key.size == 0); !isNeedless {
			block, previous = append(block, key), key
		}
		if len(block) == blockKeys {
			if err := table.addBlock(s.withMarkers(ctx, bucket, prefix, block)); err != nil {
				return err
			}
			block = block[:0]
		}
	}
	return table.addBlock(s.withMarkers(ctx, bucket, prefix, block))
}

// levelPage has room for a file, its sidecars and some names that begin alike.
const levelPage = 32

// withMarkers turns each empty object that stands for a folder into one. If
// the service cannot be asked about one, it counts as a file, and Open tells why.
func (s *Store) withMarkers(ctx context.Context, bucket, prefix string, keys []s3Key) []s3Key {
	var asking sync.WaitGroup
	for i, key := range keys {
		if key.isFolder || key.size > 0 || strings.HasSuffix("/"+prefix+key.rel, "/") {
			continue
		} else if keys[i].isFolder = strings.HasSuffix(prefix+key.rel, "_$folder$"); keys[i].isFolder { // Hadoop's
			continue
		}
		asking.Go(func() {
			head, err := s.head(ctx, bucket, prefix+key.rel)
			keys[i].isFolder = err == nil && hasFolderType(head)
		})
	}
	asking.Wait()
	return keys
}
