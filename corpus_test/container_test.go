package corpus_test

import (
	"archive/tar"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestCompressorsAcceptTheResults(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	testkit.NeedPrograms(t, "gzip", "pigz", "zstd", "pzstd", "bzip2", "xz")
	p := newPlace(t, tree{"a.xml": generated(1, 3<<20)})
	p.sh(`mkdir in; touch -d 2001-02-03T04:05:06Z a.xml; redate -q a.xml >want
		gzip -c a.xml >in/gzip.xml.gz; pigz -ic a.xml >in/pigz.XML.GZ; zstd -qc a.xml >in/zstd.xml.zst; pzstd -qc a.xml >in/pzstd.xml.zst
		bzip2 -c a.xml >in/bzip2.xml.bz2; xz -1c a.xml >in/xz.xml.xz
		redate -q in -o out
		for f in gzip.xml.gz pigz.XML.GZ bzip2.xml.gz xz.xml.gz; do gzip -dc out/$f | cmp - want; pigz -t <out/$f; done
		for f in zstd pzstd; do zstd -dc out/$f.xml.zst | cmp - want; done
		redate -q in/gzip.xml.gz --compress zstd --level 19 | zstd -dc | cmp - want
		[ $(redate -q --level 9 in/gzip.xml.gz | wc -c) -lt $(redate -q --level 1 in/gzip.xml.gz | wc -c) ]`)
	same(t, "gzip's name and time", p.sh(`cd out; gzip -dN gzip.xml.gz; date -ur a.xml +%FT%T`), "2001-02-03T04:05:06\n")
	p.run("-w", "in").exits(2, "bzip2.xml.bz2: redate does not write bzip2", "xz.xml.xz: redate does not write xz")
	p.sh(`bzip2 -dc in/bzip2.xml.bz2 | cmp - a.xml; zstd -dc in/zstd.xml.zst | cmp - want`)
}

// members makes the same files in old/ and, rewritten, in new/.
func members(t *testing.T) *place {
	long := strings.Repeat("long-name/", 15) + "artículo.nxml"
	files := func(doc string) tree {
		return tree{"a.xml": doc, long: doc, "B.XML": strings.Repeat(doc, 30), "c.pdf": "%PDF-\x00" + before, "inner.zip": tree{"a.xml": before}.zip(),
			"d.docx": tree{"a.xml": before}.zip(), "regular.xml": after, "._a.xml": "\x00\x05\x16\x07" + before, "empty.txt": ""}
	}
	p := newPlace(t, files(before).under("old"))
	p.write(files(after).under("new"))
	p.sh(`for d in old new; do (cd $d; ln -s a.xml link.xml; ln c.pdf hard.pdf; mkdir dir.xml; chmod 0640 a.xml
		truncate -s 3M sparse.bin; echo x >>sparse.bin; find . -exec touch -hd 2001-02-03T04:05:06.5Z {} +); done`)
	return p
}

func TestTarKeepsEverythingButTheDates(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "tar", "zstd")
	p := members(t)
	for _, format := range []string{"gnu --sparse", "ustar", "pax --sparse --pax-option=delete=atime,delete=ctime,comment=kept,globexthdr.name=g,globexthdr.mtime=0"} {
		p.sh(`for d in old new; do tar -C $d -b1 --sort=name --owner=keeper:1234 --group=stacks:99 --format=` + format + ` -cf $d.tar .; done
			redate -q <old.tar >got.tar; [ "$(tar --full-time -tvf got.tar)" = "$(tar --full-time -tvf new.tar)" ]; tar -C new -df got.tar | grep -v 'id differs' && exit 1
			zstd -qc old.tar | redate -q | zstd -dc | cmp - got.tar`)
	}
	p.sh(`for d in old new; do tar -C $d -b1 --sort=name -cf $d.tar .; done; redate -q old.tar | cmp - new.tar`)
}

func TestTarWithItsSizeInAPAXRecord(t *testing.T) {
	t.Parallel()
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	doc := strings.Repeat("<day>2</day>", 8) // its size grows from two digits to three
	must(t, w.WriteHeader(&tar.Header{Name: "../a.xml", Size: 96, PAXRecords: map[string]string{"SIZE": "96", "comment": "kept"}}))
	io.WriteString(w, doc)
	must(t, w.Close())
	p := newPlace(t, tree{"a.tar": strings.Replace(b.String(), "SIZE=", "size=", 1)}) // the writer keeps that key to itself
	got := p.run("a.tar").exits(0).stdout
	sameTree(t, untar(t, got), tree{"../a.xml": strings.ReplaceAll(doc, "2", "02")})
	if !strings.Contains(got, "comment=kept") {
		t.Error("the other PAX record is lost")
	}
}

func TestZipKeepsEverythingButTheDates(t *testing.T) {
	testkit.Long(t)
	testkit.NeedPrograms(t, "zip", "unzip", "zipinfo")
	p := members(t)
	roundTrip := func(p *place, flags string) {
		p.sh(`rm -rf *.meca *.zip x; for d in old new; do (cd $d; names=$(find * ._* | sort)
				{ sed 's/.*/of a member/' <<<$names; echo 'of the whole'; } | zip -qcz ` + flags + ` ../$d.zip $names); done
			cp old.zip a.meca; redate -qw a.meca; unzip -tq a.meca; unzip -q a.meca -d x; diff -r x new
			list() { zipinfo -T $1 | awk 'NF > 7 && /^[-dl]/ { print $1, $4, $7, $8 }'; zipinfo -v $1 | grep -E '^of (the|a)|UT extra'; }
			diff <(list a.meca) <(list new.zip); diff <(unzip -v a.meca sparse.bin | tail -1) <(unzip -v old.zip sparse.bin | tail -1)
			redate -q <old.zip | cmp - a.meca; cat old.zip | redate -q -o piped.zip; cmp piped.zip a.meca`)
	}
	for _, flags := range []string{"-y -9", "-y -0", "-y -fz", "-fd"} {
		roundTrip(p, flags)
	}
	t.Run("a link with a data descriptor", func(t *testing.T) {
		p := members(t)
		probe := p.command("zip", "-q", "-y", "-fd", "probe.zip", "old/link.xml").wait()
		if probe.code != 0 {
			testkit.Missing(t, "a zip that can store a link (-y) with a data descriptor (-fd)")
		}
		roundTrip(p, "-y -fd")
	})
	same(t, "a member that came through a pipe", p.sh(`cat old/a.xml | zip -q - - | redate -q --include=- >streamed.zip; unzip -p streamed.zip`), after)
	p.sh(`cd old; zip -qP secret ../locked.zip a.xml; zip -q ../locked.zip B.XML`)
	p.run("-w", "locked.zip").exits(2, "locked.zip:a.xml: the zip member is encrypted")
	same(t, "both members", p.sh(`unzip -pP secret locked.zip`), before+strings.Repeat(after, 30))
}

func TestZip64ByItsNumberOfMembers(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "unzip")
	files := tree{"last.xml": before}
	for i := range 66_000 {
		files[fmt.Sprintf("%d/", i)] = ""
	}
	p := newPlace(t, tree{"a.zip": files.zip()})
	same(t, "the last member", p.sh(`redate -qw a.zip; unzip -tq a.zip >&2; unzip -p a.zip last.xml`), after)
}

func TestDamagedMembersCostNoOthers(t *testing.T) {
	t.Parallel()
	signed := func(padding int) string {
		return "<a><day>2</day>" + strings.Repeat(" ", padding) + `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/></a>`
	}
	files := func(doc string) tree {
		return tree{"a.xml": doc, "broken.xml": broken, "cut.xml.gz": gz(before)[:30], "signed.xml": signed(0), "signed-late.xml": signed(3 << 20), "z.xml": doc}
	}
	p := newPlace(t, tree{"a.tar": files(before).tar(), "a.zip": files(before).zip()})
	p.write(files(before).under("loose"))
	p.run("-w", ".").exits(2, "a.tar:broken.xml:2:16:", "a.zip:cut.xml.gz: the gzip data is cut off", "6 signed", "12 changes")
	sameTree(t, untar(t, p.read("a.tar")), files(after))
	sameTree(t, unzip(t, p.read("a.zip")), files(after))
	p.holds("loose", files(after))
	p.write(tree{"late.xml": signed(3 << 20)})
	p.run("late.xml", "-o", "copy.xml").exits(0, "1 signed")
	same(t, "a signed document", p.read("copy.xml"), signed(3<<20))
	p.run("late.xml").exits(2, "signature is broken")
}

func TestCorruptContainersNameTheCause(t *testing.T) {
	t.Parallel()
	flip := func(text string, fromEnd int) string {
		b := []byte(text)
		b[len(b)-fromEnd] ^= 1
		return string(b)
	}
	stored := tree{"a.xml": before}.zip()
	const page = "<!DOCTYPE html>\n<html><body>404</body></html>"
	for name, c := range map[string]struct{ content, cause string }{
		"trailing.xml.gz": {gz(before) + "junk", "other bytes follow the end of the gzip stream"},
		"crc.xml.gz":      {flip(gz(before), 8), "checksum"},
		"crc.tar.gz":      {flip(gz(tree{"a.xml": before}.tar()), 8), "checksum"},
		"crc.zip":         {flip(stored, len(stored)-strings.Index(stored, "PK\x01\x02")-16), "checksum"},
		"page.xml.gz":     {page, "HTML page"},
		"page.zip":        {page, "HTML page"},
		"heading.tar.gz":  {"<!-- proxy -->\n<H1>404 Not Found</H1>", "HTML page"},
		"denied.xml.gz":   {"<?xml version='1.0'?>\n<Error><Code>AccessDenied</Code></Error>", "error message"},
		"joined.zip":      {stored + stored, "no valid central directory"},
		"header.tar":      {flip(tree{"a.xml": before, "b.xml": before}.tar(), 2048), "tar data is corrupt"},
	} {
		p := newPlace(t, tree{name: c.content})
		p.run(name, "-o", "out/").exits(2, name, c.cause)
		p.run("-w", name).exits(2, c.cause)
		p.run("check", name).exits(2, c.cause)
		p.holds(".", tree{name: c.content})
	}
}

func TestNoCutPassesForComplete(t *testing.T) {
	t.Parallel()
	files := tree{"a.xml": before, "b.txt": "text", "c.xml": after}
	p := newPlace(t, tree{"a.xml": before})
	wholes := tree{".xml.gz": gz(before), ".tar": files.tar(), ".tar.gz": gz(files.tar()), ".zip": files.zip(), ".xml.zst": p.run("--compress=zstd", "a.xml").stdout}
	cuts := tree{}
	for suffix, whole := range wholes {
		for n := 1; n < len(whole); n++ {
			cuts[fmt.Sprint(n, suffix)] = whole[:n]
		}
	}
	p.write(cuts.under("in"))
	p.run("in", "-o", "out").exits(2)
	p.holds("out", tree{})

	piped := p.fed(gz(generated(1, 3<<20))[:100_000]).run().exits(2, "cut off").stdout
	p.fed(piped).run("check").exits(2, "cut off")
}

func TestBytesDoNotDependOnJobs(t *testing.T) {
	testkit.Long(t)
	p := newPlace(t, mixedDump(2, 1200<<10).under("in"))
	for _, flags := range []string{"", "--compress zstd"} {
		p.sh("rm -rf one eight; LC_ALL=C TZ=Asia/Tokyo redate -qj1 in -o one " + flags + "; GOMAXPROCS=8 redate -qj8 in -o eight " + flags)
		p.holds("eight", p.tree("one"))
	}
}

func TestAChangeFarIntoAShard(t *testing.T) {
	t.Parallel()
	lead := strings.Repeat(after, 200_000)
	p := newPlace(t, tree{"a.xml.gz": gz(lead + before), "b.tar.gz": gz(tree{"a.xml": lead, "b.xml": before}.tar()), "c.xml": lead + before})
	p.run("-w", ".").exits(0)
	sameTree(t, p.tree(".").documents(t), tree{"a.xml.gz": lead + after, "b.tar.gz/a.xml": lead, "b.tar.gz/b.xml": after, "c.xml": lead + after})
}
