package destination

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// mirror writes to one file, or into a directory, in some store.
type mirror struct {
	discard
	config Config
	guard  *Guard
	isFile bool
	// isFresh says that one tree goes into a local directory that was empty. Each name
	// in it is then this job's own, so it holds no input and no output without one.
	isFresh bool

	directories
	taken    reservations
	expected []uint64 // hashes of the names that belong to an input; a directory's ends in a slash
	started  time.Time
	unlock   func()   // nil while the root is not locked
	listings []func() // release what is preloaded
	scopes   []string // the relative paths that stand for whole input trees

	othersDirs map[uint64]struct{} // hashes of the directories that another part of a split job needs
}

// codecOfFile returns the codec for an output that is one file.
func codecOfFile(c Config) (codec.Codec, error) {
	if c.Compress != "" {
		return c.Compress, nil
	}
	codec := container.NamedCodec(c.Output)
	if codec != "" && !codec.Writable() {
		return "", fmt.Errorf("redate does not write %s; end the output's name in .gz or .zst", codec)
	}
	return codec, nil
}

func newMirror(ctx context.Context, c Config, guard *Guard) (Destination, error) {
	store, err := guard.stores.Output(c.Output)
	if err != nil {
		return nil, err
	}
	m := &mirror{config: c, guard: guard, taken: reservations{}, othersDirs: map[uint64]struct{}{}, started: time.Now()}
	isDir, reads := c.Relative || c.Extension != "" || storage.NamesDirectory(c.Output), guard.reads
	m.directories = directories{root: storage.Resolve(c.Output), store: store, suspects: map[nameKey]bool{}, inOneWalk: len(reads.Paths) == 1 && reads.Listed == nil}
	if store.Traits().HasDirectories {
		info, err := store.Stat(ctx, m.root)
		isDir = isDir || err == nil && info.Kind == storage.Directory
		guard.outRoot = m.root
	}
	m.isFile = reads.IsOneFile && !isDir
	if !m.isFile && m.inOneWalk {
		children, err := store.List(m.root)
		m.isFresh = len(children) == 0 && (err == nil || errors.Is(err, fs.ErrNotExist))
	}
	if m.isFile {
		m.config.Compress, err = codecOfFile(c)
	}
	if err == nil {
		err = m.check(ctx)
	}
	if err == nil {
		err = m.lock()
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

// lock keeps other runs that delete or rewrite in place off a local root, once it exists.
func (m *mirror) lock() (err error) {
	if !m.config.Delete || m.unlock != nil {
		return nil
	}
	if _, missing := m.store.Lstat(m.root); missing != nil {
		return nil
	}
	split := m.config.Split
	m.unlock, err = m.store.Lock(storage.Claim{Path: m.root, IsTree: true, Part: split.Part, Parts: max(split.Parts, 1)})
	if err != nil {
		return fmt.Errorf("%s: %w", m.config.Output, err)
	}
	return nil
}

func (m *mirror) Close() {
	for _, release := range m.listings {
		release()
	}
	if m.unlock != nil {
		m.unlock()
	}
}

func (m *mirror) Traits() Traits {
	traits := Traits{Writes: true, CopiesAll: m.config.Extension == "", WritesTables: m.config.Extension != "", Codec: m.config.Compress, Store: m.store}
	traits.Root = m.root
	if m.isFile {
		traits.FileName = m.config.Output
	}
	return traits
}

func (m *mirror) Enter(ctx context.Context, root Input) (func(), error) {
	if root.Kind != storage.Directory {
		return m.discard.Enter(ctx, root)
	}
	if _, isInside := storage.Within(m.root, root.Path); isInside && root.Store.Traits().Realm == m.store.Traits().Realm {
		return nil, fmt.Errorf("the output %s is inside the input %s; choose another -o, or use -w for a rewrite in place", m.config.Output, root.Path)
	}
	m.guard.addTree(root.Store, root.Path)
	m.scopes = append(m.scopes, root.Prefix)
	if m.guard.reads.Listed == nil { // the search for orphans needs that listing anyway
		m.listings = append(m.listings, m.store.Preload(ctx, storage.Under(m.root, root.Prefix)))
	}
	if err := m.makeDir(root.Prefix, source{dir: localName(root.Store, root.Name)}); err != nil {
		return nil, err
	}
	if err := m.lock(); err != nil {
		return nil, err
	}
	return m.discard.Enter(ctx, root)
}

func (m *mirror) Omit(file Input) { m.expectOutputs(file) }

// expectOutputs returns the path of a file's output, and what its sidecars' outputs add to that. The first suffix is empty.
func (m *mirror) expectOutputs(file Input) (rel string, suffixes []string) {
	own := file.Prefix + file.Rel
	if rel = own; file.Opens && !file.KeepsName || file.LinksToRenamed {
		rel = container.OutputName(own, m.config.Compress)
	}
	suffixes = append([]string{""}, file.Suffixes...)
	if ending := m.config.Extension; ending != "" {
		own = container.Stem(own) + ending
		rel, suffixes = own, suffixes[:1]
	}
	for _, suffix := range suffixes {
		m.expect(rel + suffix)
		if own != rel { // an earlier output under the input's own name has not lost its input either
			m.expect(own + suffix)
		}
	}
	return rel, suffixes
}

func (m *mirror) Place(ctx context.Context, file Input) (string, error) {
	if m.isFile {
		m.store.Sweep(filepath.Dir(m.root))
		return m.root, nil
	}
	rel, suffixes := m.expectOutputs(file)
	name, err := m.store.Join(m.root, rel)
	if err != nil {
		return "", err
	}
	if twin := m.twinOf(ctx, file, rel); twin != "" {
		return "", fmt.Errorf("its output %s belongs to %s", name, twin)
	}
	dir, _ := path.Split(rel)
	for _, suffix := range suffixes {
		if err := m.reserve(name+suffix, dir, file); err != nil {
			return name, err
		}
	}
	if !file.Mine {
		m.leaveToOthers(dir)
		return name, nil
	}
	if !m.store.Traits().HasDirectories || m.isReady(dir) {
		return name, nil
	}
	var from source
	if dir != "" {
		from = source{dir: localName(file.Store, file.Name)}.parent()
	}
	err = m.makeDir(dir, from)
	for _, suffix := range suffixes { // the directory had not been listed when they were expected
		m.claim(rel + suffix)
	}
	return name, err
}

// leaveToOthers keeps --delete off the directories of another part's output, which that part makes before it writes into them.
func (m *mirror) leaveToOthers(dir string) {
	for ; m.config.Delete && dir != "" && m.store.Traits().HasDirectories; dir, _ = path.Split(strings.TrimSuffix(dir, "/")) {
		m.othersDirs[m.hashOf(dir)] = struct{}{}
	}
}

// makeDir makes a directory under a local mirror, given by a path that ends in a
// slash or is empty. It leaves it no more open than its source, unless it is a root that exists.
func (m *mirror) makeDir(rel string, from source) error {
	if !m.store.Traits().HasDirectories {
		return nil
	}
	if parent, _ := path.Split(strings.TrimSuffix(rel, "/")); rel != "" && !m.isReady(parent) {
		var above source // the root stands for no directory that a path passes through
		if parent != "" {
			above = from.parent()
		}
		if err := m.makeDir(parent, above); err != nil {
			return err
		}
	}
	dir := filepath.Join(m.root, filepath.FromSlash(rel))
	if tree, _ := m.guard.treeAround(m.store, dir); tree != "" {
		return fmt.Errorf("its output would land in the input %s; choose another -o, or use -w for a rewrite in place", tree)
	}
	children, err := m.prepare(dir, from)
	if err == nil || !storage.IsMarked(m.store, dir) {
		m.expect(rel)
	}
	if err != nil {
		m.suspect(rel)
		return err
	}
	m.markReady(rel, children)
	return nil
}

func (m *mirror) Pass(ctx context.Context, other Input) error {
	if m.config.Extension != "" {
		return nil
	}
	switch other.Kind {
	case storage.Leftover:
		return nil
	case storage.Directory:
		if m.hasOwnHistory(ctx, other) {
			other.Prune()
			return Ignored("not copied: the output has one of its own, with other files")
		}
		return m.makeDir(other.Prefix+other.Rel+"/", source{dir: other.Name, above: filepath.Dir(other.Path), isWalked: true})
	}
	name, err := m.Place(ctx, other)
	switch {
	case !other.Mine || errors.Is(err, ErrRepeated):
		return nil
	case err != nil:
		return err
	case other.Kind == storage.Special:
		return Ignored("not copied: it is a pipe, a socket or a device")
	}
	return m.CopyLink(ctx, name, other)
}

func (m *mirror) CopyLink(ctx context.Context, name string, link Input) error {
	if !m.store.Traits().HasLinks {
		return Ignored("not copied: S3 has no symbolic links")
	}
	target, err := link.Store.ReadLink(link.Name)
	if err != nil {
		return err
	}
	if link.LinksToRenamed {
		target = container.OutputName(target, m.config.Compress)
	}
	if present, err := m.store.ReadLink(name); err == nil && present == target {
		return nil
	}
	if err := m.mayWrite(ctx, name); err != nil {
		return err
	}
	return m.store.MakeLink(name, target)
}

func (m *mirror) mayWrite(ctx context.Context, name string) error {
	if m.isFresh && !m.guard.IsRecord(name) {
		return nil
	}
	if err := m.guard.mayWrite(ctx, m.store, name); err != nil || m.config.IsProduct == nil {
		return err
	}
	isProduct, err := m.isProduct(ctx, name)
	switch {
	case isProduct || errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return fmt.Errorf("cannot tell what its output %s would replace: %w", name, err)
	}
	return fmt.Errorf("its output would replace %s, which is not redate's table of this kind for one input; move that, or choose another -o", name)
}

// isProduct is Config.IsProduct for whatever has a name. A link is none.
func (m *mirror) isProduct(ctx context.Context, name string) (bool, error) {
	if info, err := m.store.Lstat(name); err == nil && info.Kind != storage.File {
		return false, nil
	}
	object, err := m.store.Open(ctx, name)
	if err != nil {
		return false, err
	}
	defer object.Close()
	return storage.Inspect(object, func(file *io.SectionReader) bool { return m.config.IsProduct(name, file) })
}

func (m *mirror) Create(ctx context.Context, name string, like storage.Model) (storage.Output, error) {
	if err := m.mayWrite(ctx, name); err != nil {
		return nil, err
	}
	if dir := local.DirOf(like.Original); dir != "" {
		like.Limit = m.Limit(name, cmp.Or(like.Dir, dir))
	}
	if m.isFile {
		if present, err := m.store.Lstat(name); err == nil { // a file that the user has closed stays closed
			closed := 0o077 &^ present.Sys.Mode()
			like.Limit.InGroup, like.Limit.Otherwise = like.Limit.InGroup|closed, like.Limit.Otherwise|closed
		}
	}
	return m.store.Create(ctx, name, like)
}

// Limit is zero below the top directory, where the mirror's own directories protect a file.
func (m *mirror) Limit(name, from string) storage.Limit {
	if top := storage.Parent(name); from != "" && (m.isFile || top == m.root) {
		return m.limit(from, top)
	}
	return storage.Limit{}
}

func (m *mirror) Finish(ctx context.Context, seen Survey) error {
	return errors.Join(m.findOrphans(ctx, seen), m.revoke(m.config.Split))
}
