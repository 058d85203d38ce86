package container

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/redate/redate/internal/container/codec"
)

// mixedZip has members for the crew among others: tiny, long, unchanged, refused, compressed and unopened.
func mixedZip(t testing.TB) []byte {
	random, text := rand.New(rand.NewPCG(3, 4)), string(filler(100_000))
	var members []string
	for i := range 60 {
		name, doc := fmt.Sprint(i, ".xml"), smallDoc+text[:3000+random.IntN(20_000)]+smallDoc
		switch random.IntN(10) {
		case 0:
			doc = smallDoc
		case 1:
			doc = regular + text[:5000]
		case 2:
			doc += "damage"
		case 3:
			name = fmt.Sprint(i, ".bin")
		case 4:
			name, doc = name+".gz", string(gz([]byte(doc+text)))
		}
		if i == 30 {
			name, doc = "long.xml", smallDoc+string(filler(600_000))+smallDoc
		}
		members = append(members, name, doc)
	}
	return zipOf(t, members...)
}

func allMemoryIsBack(t *testing.T, p *codec.Packer, cores int64) {
	t.Helper()
	if all := cores * 8 << 20; p.Crew.Reserve(all) {
		p.Crew.Release(all)
	} else {
		t.Error("some of the crew's memory is still reserved")
	}
}

func TestAZipComesOutTheSameOnAnyNumberOfCores(t *testing.T) {
	archive := mixedZip(t)
	for _, c := range []struct {
		name   string
		input  []byte
		target *codec.Target
		level  int
	}{
		{"check", archive, nil, 0},
		{"-o", archive, &codec.Target{}, 0},
		{"-w, out of order", shuffled(t, archive), &codec.Target{InPlace: true}, 0},
		{"--level", archive, &codec.Target{}, 1},
	} {
		alone := lengthener()
		want := trial{name: "a.zip", target: c.target, packer: codec.NewPacker(1, c.level)}.run(c.input, alone)
		if want.err != nil || want.result.Edited != (c.target != nil) {
			t.Fatalf("%s: the result on one core is %+v (%v)", c.name, want.result, want.err)
		}
		packer := codec.NewPacker(3, c.level)
		var zips sync.WaitGroup
		for range 2 { // they share the crew
			zips.Go(func() {
				job := lengthener()
				got := trial{name: "a.zip", target: c.target, packer: packer}.run(c.input, job)
				if got.err != nil {
					t.Errorf("%s: %v", c.name, got.err)
				}
				sameBytes(t, c.name, got.output, want.output)
				sameList(t, c.name, job.fates(), alone.fates()...)
			})
		}
		zips.Wait()
		allMemoryIsBack(t, packer, 3)
	}
}

func TestDamageInAZipIsToldInItsTurn(t *testing.T) {
	archive, packer := mixedZip(t), codec.NewPacker(2, 0)
	random, failures := rand.New(rand.NewPCG(5, 6)), 0
	for i := range 16 {
		damaged, at := slices.Clone(archive), random.IntN(len(archive)/2)
		if i%2 == 0 {
			at += bytes.Index(archive[at:], []byte("PK\x03\x04"))
		}
		damaged[at] ^= 0x55
		alone, job := lengthener(), lengthener()
		want := trial{name: "a.zip", target: &codec.Target{}, packer: codec.NewPacker(1, 0)}.run(damaged, alone)
		got := trial{name: "a.zip", target: &codec.Target{}, packer: packer}.run(damaged, job)
		if fmt.Sprint(got.err) != fmt.Sprint(want.err) {
			t.Errorf("damage at %d: the error is %v, and on one core %v", at, got.err, want.err)
		}
		sameList(t, fmt.Sprint("damage at ", at), job.fates(), alone.fates()...)
		allMemoryIsBack(t, packer, 2)
		if got.err != nil {
			failures++
		}
	}
	if failures < 8 {
		t.Errorf("only %d of 16 damaged zips have failed", failures)
	}
}

// watchedFile notes how far it has been read, below an offset, and whether two reads have met.
type watchedFile struct {
	data           []byte
	below, reached int64
	isBusy, isMet  atomic.Bool
}

func (f *watchedFile) ReadAt(p []byte, offset int64) (int, error) {
	if f.isBusy.Swap(true) {
		f.isMet.Store(true)
	}
	defer f.isBusy.Store(false)
	if offset < f.below {
		f.reached = max(f.reached, offset)
	}
	return bytes.NewReader(f.data).ReadAt(p, offset)
}

// stopper ends the input at its first document.
type stopper struct{ replacer }

func (*stopper) Edit(Document) error { return io.ErrClosedPipe }

func TestAZipIsReadAheadOnlyForAnIdleCoreAndNotFar(t *testing.T) {
	const articles = 200
	var members []string
	doc := smallDoc + string(filler(20_000))
	for i := range articles {
		members = append(members, fmt.Sprint(i, ".xml"), doc)
	}
	archive := zipOf(t, members...)
	for _, c := range []struct{ cores, otherWalks, least, most int }{{1, 0, 0, 0}, {2, 0, 4, 30}, {2, 1, 0, 0}} {
		packer := codec.NewPacker(c.cores, 0)
		for range c.otherWalks {
			packer.Crew.Join()
		}
		file := &watchedFile{data: archive, below: int64(len(archive)) / 2}
		src := codec.Source{Name: "a.zip", Size: int64(len(archive)), First: bytes.NewReader(archive), At: file}
		if _, err := Rewrite(packer, src, nil, new(stopper), nil); !errors.Is(err, io.ErrClosedPipe) {
			t.Fatalf("%+v: the error is %v, want the job's", c, err)
		}
		if lead := int(file.reached) * articles / len(archive); lead < c.least || lead > c.most {
			t.Errorf("%+v: %d members are read ahead", c, lead)
		}
		if file.isMet.Load() {
			t.Errorf("%+v: two goroutines have read the file at once", c)
		}
		allMemoryIsBack(t, packer, int64(c.cores))
	}
}
