package fixity

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/archive"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/update"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// File follows the seals of one input, from its old bytes to its new ones.
type File struct {
	// Complete sets these.
	Sidecars []*update.OpenSidecar
	Backups  []destination.Backup // of the sidecars
	Replaced []Sum
	Memo     []byte // for [Keeper.Recall]; mostly empty

	keeper   *Keeper
	in       destination.Input
	role     Role
	subject  update.Subject // without names where no seal but a sidecar matters
	mirrored update.Subject // its output as it is now, in lists that the mirror has already
	sums     checksum.Pair

	isHeld       bool // by a seal that may go while the input stays the same
	restores     bool
	forced       Holds
	inArchive    archive.Result
	replacements []update.Replacement
	inMirror     []update.Replacement
}

// Open reads the checksums of an input. output is the name of its output.
func (k *Keeper) Open(ctx context.Context, in destination.Input, role Role, output string) (_ *File, err error) {
	f := &File{keeper: k, in: in, role: role}
	if !in.Opens {
		return f, nil
	}
	if k.isActive && in.Store != nil && in.Kind == storage.File {
		k.index.SearchLinks(ctx, in.Store, in.Path)
		if f.subject, err = k.index.Subject(ctx, in.Store, update.Name{Path: in.Path, Dir: role.dir}); err != nil {
			return nil, err
		}
		f.subject.IsNew = true
	}
	for _, s := range role.Sidecars {
		open, err := k.index.OpenSidecar(ctx, in.Store, s, k.dirOfSidecar(s, role))
		if err != nil {
			return nil, err
		}
		f.Sidecars = append(f.Sidecars, open)
		f.sums.Want(open.Algorithms | open.Claims.Algorithms)
	}
	if f.mirrored, err = f.earlierOutput(ctx, output); err != nil {
		return nil, err
	}
	if k.index.Mode != update.Inspect {
		f.sums.Want(f.subject.LikelyAlgorithms() | f.mirrored.Entries.Algorithms())
	}
	return f, nil
}

// earlierOutput returns a file of the mirror as it is now, or nothing if no seal stands around it.
func (f *File) earlierOutput(ctx context.Context, name string) (update.Subject, error) {
	if f.role.output == nil {
		return update.Subject{}, nil
	}
	return f.keeper.mirrored.Subject(ctx, f.keeper.traits.Store, update.Name{Path: name, Dir: f.role.output})
}

// dirOfSidecar is the input's own directory, unless the user has named a link to the input.
func (k *Keeper) dirOfSidecar(s Sidecar, role Role) *update.Dir {
	if role.isNamed {
		return k.index.Nearest(s.Place)
	}
	return role.dir
}

// Holds returns the seals for whose sake the input must stay as it is, or nil. It is given the open input.
// With restores, a signature that is older than the input is taken to be of the bytes that come back.
func (f *File) Holds(ctx context.Context, object storage.Object, restores bool) (kept Holds, err error) {
	k := f.keeper
	if f.restores = restores; f.subject.Names == nil {
		return nil, nil
	}
	holds, err := k.index.Holds(ctx, f.subject)
	for i := 0; i < len(f.Sidecars) && err == nil; i++ {
		var onSidecar Holds
		onSidecar, err = k.index.HoldsThrough(ctx, f.Sidecars[i], f.subject)
		holds = append(holds, onSidecar...)
	}
	holds = slices.DeleteFunc(holds, func(h *update.Hold) bool {
		if restores && h.Signed {
			info, err := f.in.Store.Stat(ctx, h.Seal)
			return err == nil && info.Stamp.Modified < object.Info().Stamp.Modified
		}
		return f.staysTrue(ctx, h)
	})
	if len(holds) == 0 && err == nil && f.role.hasOmitted {
		holds, err = f.holdsInMirror(ctx)
	}
	if (k.traits.Codec == "" || k.traits.Codec == codec.Zstd) && hasSeekTable(f.in.Name, object) {
		holds = append(holds, &update.Hold{Seal: f.in.Path, Reason: "ends in a seek table, which redate does not write"})
	}
	kept, f.forced = k.config.Force.Decide(holds)
	f.isHeld = slices.ContainsFunc(kept, func(h *update.Hold) bool {
		return h.Seal != f.in.Path && !slices.ContainsFunc(f.role.Sidecars, func(s Sidecar) bool { return s.Place == h.Seal })
	})
	return kept, err
}

// holdsInMirror returns the seals that the mirror has on an earlier output, if that is a copy of the input.
func (f *File) holdsInMirror(ctx context.Context) (Holds, error) {
	holds, err := f.keeper.mirrored.Holds(ctx, f.mirrored)
	if holds == nil {
		return nil, err
	}
	sha256 := checksum.OfSize(32) & checksum.Common
	input, inputErr := f.subject.Sums(sha256)
	earlier, err := f.mirrored.Sums(sha256)
	if earlier.Match(sha256, input["sha256"]) == "" {
		holds = nil
	}
	return holds, cmp.Or(inputErr, err)
}

// staysTrue reports a seal that a mirror does not copy, or a checksum file that is updated through one of the input's own links.
func (f *File) staysTrue(ctx context.Context, h *update.Hold) bool {
	k := f.keeper
	return k.index.Mode == update.Mirror && !k.config.IsInput(ctx, f.in.Store, h.Seal) || f.subject.Entries.LinkTo(h.Seal) ||
		slices.ContainsFunc(f.role.Sidecars, func(s Sidecar) bool { return s.Place != h.Seal && s.Path == h.Seal })
}

// hasSeekTable reports a zstd file in the seekable format, which ends in a mark.
func hasSeekTable(name string, object storage.Object) bool {
	const mark = "\xb1\xea\x92\x8f"
	if _, named := codec.SplitName(name); named != codec.Zstd || object.Info().Stamp.Size < int64(len(mark)) {
		return false
	}
	var tail [len(mark)]byte
	_, _ = object.ReadAt(tail[:], object.Info().Stamp.Size-int64(len(mark)))
	return string(tail[:]) == mark
}

// Rewrite gives a job the input's documents by calling pass, and again for as long as an archive's seals need it.
// A document with edits that a seal holds back gets the verdict Spared, with [Holds] as its cause.
func (f *File) Rewrite(ctx context.Context, object storage.Object, restores bool, job Job, pass archive.Pass) (_ archive.Result, err error) {
	k, in := f.keeper, archive.Input{Name: f.in.Name, Force: f.keeper.config.Force, Restores: restores}
	if in.Holds, err = f.Holds(ctx, object, restores); err != nil {
		return archive.Result{}, err
	}
	switch canRepeat := in.Holds == nil && (object.Info().Kind == storage.File || k.traits.Store != nil); {
	case k.traits.Final && canRepeat && codec.HasExt(in.Name, ".zip", ".meca"):
		in.Access = archive.SealsFirst
	case k.traits.Final:
		in.Access = archive.Streamed
	case !canRepeat || !k.isActive:
		in.Access = archive.WithoutSeal
	}
	f.inArchive, err = archive.Rewrite(ctx, in, job, pass)
	return f.inArchive, err
}

// Hashers returns what takes all the input's bytes, and what takes all the output's. Each call
// starts the second again. Both are nil where there is no checksum to verify or to update.
func (f *File) Hashers() (old, fresh io.Writer) {
	if len(f.Sidecars) == 0 && (f.keeper.index.Mode == update.Inspect || len(f.subject.Entries)+len(f.mirrored.Entries) == 0) {
		return nil, nil
	}
	f.sums.New.Reset()
	return &f.sums.Old, &f.sums.New
}

// Verify compares the old bytes with their checksums. A mismatch with an MD5 or
// SHA-256 sidecar is an error. Any other is one only if demanding is set.
func (f *File) Verify(ctx context.Context, demanding bool) error {
	old := f.sums.Old.Sums()
	for _, s := range f.Sidecars {
		if f.restores && s.Algorithms == 0 { // after --force it is of the bytes that come back
			continue
		}
		if err := s.Verify(ctx, f.in.Store, old, demanding); err != nil {
			return err
		}
	}
	if list := f.subject.Entries.FalseList(old); demanding && list != "" && f.keeper.index.Mode != update.Inspect {
		return update.Mismatch(list)
	}
	return nil
}
