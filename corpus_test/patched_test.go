package corpus_test

import (
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// withinHalfAPercent is a shell function that compares the sizes of two files.
const withinHalfAPercent = `near() { a=$(stat -c %s $1); b=$(stat -c %s $2); [ $((200 * (a > b ? a - b : b - a))) -le $a ] || { echo "$a became $b" >&2; false; }; }
`

// proseWithDates has few dates for its size, as articles do.
const proseWithDates = `awk 'BEGIN { srand(1); print "<set>"; for (i = 0; i < 24000; i++) {
	printf "<p>%d and %x</p>\n", rand() * 1e9, rand() * 1e4; if (i % 400 == 0) printf "<date><day>%d</day><month>May</month></date>\n", i % 9 + 1 }
	print "</set>" }' >a.xml; redate -q a.xml >want
`

func TestPatchedShardsKeepTheirSizeAndCanBeUndone(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "gzip", "pigz", "bgzip", "7z")
	p := newPlace(t, nil)
	p.sh(withinHalfAPercent + proseWithDates + `mkdir in; gzip -1c a.xml >in/1.xml.gz; gzip -9c a.xml >in/9.xml.gz; pigz -ic a.xml >in/pigz.xml.gz
		bgzip -c a.xml >in/bgzf.xml.gz; 7z a -tgzip -mx1 in/7z.xml.gz a.xml >/dev/null; cp -r in old
		redate -q in -o out; redate -w in --log log 2>said; grep -i warning said && exit 1
		for f in $(ls in); do gzip -dc in/$f | cmp - want; near old/$f in/$f; cmp in/$f out/$f; redate -q <old/$f | cmp - in/$f; done
		7z t in/7z.xml.gz >/dev/null
		redate undo -q --log log; for f in $(ls in); do gzip -dc in/$f | cmp - a.xml; near old/$f in/$f; done`)
}

func TestPatchedBGZFStaysBGZF(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "bgzip")
	p := newPlace(t, tree{"a.xml": generated(1, 500<<10)})
	p.sh(`redate -q --add-iso a.xml >want; bgzip a.xml; redate -qw --add-iso a.xml.gz
		bgzip -t a.xml.gz; bgzip -r a.xml.gz; bgzip -b 400000 -s 1000 a.xml.gz | cmp - <(tail -c +400001 want | head -c 1000)
		head -c -28 a.xml.gz >cut.xml.gz`)
	p.run("check", "cut.xml.gz").exits(2, "cut off")
}

func TestPatchedGzipKeepsItsMembersAndTheirHeaders(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "gzip", "pigz")
	p := newPlace(t, tree{"one.xml": before, "two.xml": after, "three.xml": before})
	p.sh(`touch -d 2001-02-03T04:05:06Z *.xml; pigz -C "$(seq -s, 300)" *.xml; cat one.xml.gz two.xml.gz three.xml.gz >all.xml.gz`)
	same(t, "the text", p.sh(`redate -qw all.xml.gz; gzip -dc all.xml.gz`), after+after+after)
	header := func(name string) string {
		front, _, _ := strings.Cut(p.read(name), ",300\x00")
		return front
	}
	for what, want := range map[string]string{"first header": header("one.xml.gz"), "unchanged member": p.read("two.xml.gz"), "last header": header("three.xml.gz")} {
		if !strings.Contains(p.read("all.xml.gz"), want) {
			t.Errorf("the %s has not survived", what)
		}
	}
}

func TestUndoGivesPlainArchivesBackByteForByte(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "tar", "bsdtar", "zip", "unzip", "7z")
	p := members(t)
	p.sh(`mkdir in; cd old; rm sparse.bin
		for format in ustar pax gnutar; do bsdtar --format $format -cf ../in/bsd-$format.tar .; done; bsdtar --format v7 -cf ../in/bsd-v7.tar a.xml B.XML
		for format in gnu oldgnu posix; do tar --format $format -cf ../in/$format.tar .; done; 7z a -snl ../in/7z.tar . >/dev/null
		zip -qry0 ../in/info.zip .; zip -qry0 -fz ../in/64.zip .; zip -qry0 -fd ../in/descriptors.zip .; 7z a -snl -mx0 ../in/7z.zip . >/dev/null
		bsdtar --format zip --options compression=store -cf ../in/bsd.zip .; bsdtar --format zip --options compression=store,zip64 -cf ../in/bsd64.zip .
		cd ..; cp -r in first; redate -qw in --log log
		for f in in/*; do bsdtar -xOf - '*B.XML' <$f | cmp - new/B.XML; 7z t $f >/dev/null; done
		for f in in/*.zip; do unzip -tq $f; done; for f in in/*.tar; do tar -tf $f >/dev/null; done
		redate undo -q --log log; diff -r first in`)
}

func TestPatchedArchivesPassOtherReaders(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "tar", "bsdtar", "zip", "unzip", "zipinfo", "7z")
	p := newPlace(t, nil)
	p.sh(withinHalfAPercent + proseWithDates + `mkdir in; gzip -c a.xml >b.xml.gz; tar -czf in/a.tgz a.xml b.xml.gz; zip -q in/info.zip a.xml b.xml.gz
		bsdtar -acf in/bsd.zip a.xml b.xml.gz; 7z a -mx1 in/7z.zip a.xml b.xml.gz >/dev/null; cp -r in old
		redate -qw in --log log
		for f in $(ls in); do near old/$f in/$f; 7z t in/$f >/dev/null
			bsdtar -xOf - a.xml <in/$f | cmp - want; bsdtar -xOf in/$f b.xml.gz | gzip -d | cmp - want; done
		for f in in/*.zip; do unzip -tq $f; done; zipinfo in/info.zip a.xml | grep -q ' t[x-] '
		redate undo -q --log log; for f in in/*; do bsdtar -xOf $f a.xml | cmp - a.xml; bsdtar -xOf $f b.xml.gz | gzip -d | cmp - a.xml; done`)
}

func TestASelfExtractingZipIsRewritten(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "zip", "unzip")
	p := newPlace(t, tree{"a.xml": before, "program": "\x7fELF\x00 and the rest of it"})
	got := p.sh(`zip -q bare.zip a.xml; cat program bare.zip >joined.zip; cp joined.zip adjusted.zip; zip -qA adjusted.zip
		redate -qw *.zip; cat program bare.zip | cmp - joined.zip; cmp -n 20 program adjusted.zip; unzip -p adjusted.zip`)
	same(t, "the member", got, after)
}

func TestASparseMemberIsNamed(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "tar")
	p := newPlace(t, tree{"a.xml": before, "z.xml": before})
	p.sh(`for i in $(seq 30); do truncate -s +64K a.xml; echo x >>a.xml; done`)
	for _, format := range []string{"gnu", "pax --sparse-version=0.0", "pax --sparse-version=0.1", "pax --sparse-version=1.0"} {
		p.sh(`tar --sparse --hole-detection=raw --format=` + format + ` -cf a.tar a.xml z.xml`)
		p.run("-w", "a.tar").exits(2, "a.tar:a.xml: the tar member is stored as a sparse file")
		same(t, format, p.sh(`tar -xOf a.tar a.xml | cmp - a.xml; tar -xOf a.tar z.xml`), after)
	}
}
