package corpus_test

import (
	"crypto/md5"
	"crypto/sha512"
	"fmt"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// vouched is a tree with each kind of checksum file, of which some vouch for others.
func vouched(t *testing.T) *place {
	testkit.NeedPrograms(t, "md5sum", "sha1sum", "sha256sum", "sha512sum")
	p := newPlace(t, tree{"A.xml": before, "b\\ 1.xml": before, "regular.xml": after, "fig.png": "png", "sub/c.xml.gz": gz(before), "sub/d.xml": before}.under("in"))
	p.sh(`cd in/sub; sha512sum c.xml.gz >c.xml.gz.sha512; sha1sum --tag d.xml >d.xml.sha1; md5sum d.xml >d.md5; sha256sum -b c.xml.gz d.xml >SHA256SUMS
		cd ..; md5sum ./*.* sub/* >MD5SUMS; sha256sum --tag MD5SUMS >MD5SUMS.sha256`)
	return p
}

const allVerify = `md5sum --quiet -c MD5SUMS; sha256sum --quiet -c MD5SUMS.sha256
	cd sub; sha512sum --quiet -c *.sha512; sha1sum --quiet -c *.sha1; md5sum --quiet -c d.md5; sha256sum --quiet -c SHA256SUMS`

func (p *place) verifies(dir string) {
	p.Helper()
	p.sh("cd " + dir + "; " + allVerify)
	same(p, "redate's own files", p.sh("find "+dir+" -name '.redate-*'"), "")
}

func TestListsStayTrue(t *testing.T) {
	t.Parallel()
	p := vouched(t)
	original := p.tree("in")
	for _, flags := range []string{"in -o out", "in -o packed --compress zstd", "--relative in/./* -o named", "-w in --log log"} {
		same(t, flags, p.attempt("redate -q "+flags).exits(0).stderr, "")
	}
	for _, dir := range []string{"out", "packed", "named", "in"} {
		p.verifies(dir)
	}
	same(t, "a listed file", p.read("in/A.xml"), after)
	p.holds("out", p.tree("in"))

	p.run("undo", "-q", "--log", "log", "in/sub/d.xml").exits(0)
	p.verifies("in")
	p.run("undo", "-q", "--log", "log").exits(0)
	p.verifies("in")
	same(t, "a list of plain files", p.read("in/sub/d.md5"), original["sub/d.md5"])

}

func TestRunsThatShareAList(t *testing.T) {
	t.Parallel()
	for range 10 {
		p := vouched(t)
		same(t, "warnings", p.sh("{ redate -qw in/sub/d.xml & redate -qw in/A.xml & redate -qw in/sub/c.xml.gz; wait; } 2>&1"), "")
		p.verifies("in")
	}
}

func TestAListKeepsItsForm(t *testing.T) {
	t.Parallel()
	list := func(doc string) string {
		return inUTF16(fmt.Sprintf("# made on Windows\r\n%X *sub\\a.xml\r\n\r\nno checksum", md5.Sum([]byte(doc))))
	}
	p := newPlace(t, tree{"in/sub/a.xml": before, "in/checksums.txt": list(before)})
	p.run("-w", "in").exits(0)
	p.holds("in", tree{"sub/a.xml": after, "checksums.txt": list(after)})
}

func TestAListThatWasMadeElsewhere(t *testing.T) {
	t.Parallel()
	for _, paths := range []string{"in/sub/a.xml", "$PWD/in/sub/a.xml"} {
		newPlace(t, tree{"in/sub/a.xml": before}).sh("md5sum " + paths + " >in/MD5SUMS; redate -qw in; grep -q 05 in/sub/a.xml; md5sum --quiet -c in/MD5SUMS")
	}
}

func TestAMirrorsListFollowsSkippedFiles(t *testing.T) {
	t.Parallel()
	p := vouched(t)
	args := []string{"in", "-o", "out", "--state", "state"}
	p.run(args...).exits(0)
	p.run(args...).exits(0, "(10 skipped)")
	p.write(tree{"in/new.xml": before})
	p.sh("cd in; md5sum new.xml >>MD5SUMS; sha256sum MD5SUMS >MD5SUMS.sha256; sha1sum A.xml >SHA1SUMS; rm ../out/sub/SHA256SUMS")
	p.run(args...).exits(0, "2 changed")
	p.verifies("out")
	p.sh("cd out; sha1sum --quiet -c SHA1SUMS")

	// One list that is true of a file is enough.
	p.sh("cd in; sed -i 's/^..../0000/' SHA1SUMS")
	p.run(args...).exits(0)
	same(t, "the false line", p.read("out/SHA1SUMS"), p.read("in/SHA1SUMS"))

	// All lists have moved on, and the file has not been fetched yet.
	p.sh("cd in; sed -i '/A.xml/s/^..../0000/' MD5SUMS; sha256sum MD5SUMS >MD5SUMS.sha256")
	p.run(args...).exits(2, "A.xml: checksum mismatch")
}

func TestAStaleListFailsOnlyAFileWithChanges(t *testing.T) {
	t.Parallel()
	stale := md5File("a.xml", "other") + md5File("regular.xml", before)
	sidecar := fmt.Sprintf("%x\n", sha512.Sum512([]byte(before)))
	files := tree{"a.xml": before, "regular.xml": after, "regular.xml.sha512": sidecar, "MD5SUMS": stale}
	p := newPlace(t, files.under("in"))
	for _, flags := range []string{"-o out", "-w"} {
		p.attempt("redate -q in "+flags).exits(2, "a.xml: checksum mismatch")
		p.attempt("redate -q in --exclude a.xml " + flags).exits(0)
		p.holds("in", files)
	}
	p.holds("out", files)
}

func TestASealThatCannotBeUpdatedHoldsItsFile(t *testing.T) {
	t.Parallel()
	sums := md5File("a.xml", before)
	digest := strings.Fields(sums)[1]
	for finding, seals := range map[string]tree{
		"signed: .*MD5SUMS.asc":   {"MD5SUMS.asc": "-----BEGIN PGP SIGNED MESSAGE-----\n\n" + sums},
		"signed: .*MD5SUMS.gpg":   {"MD5SUMS": sums, "MD5SUMS.gpg": ""},
		"signed: .*a.xml.asc":     {"a.xml.asc": ""},
		"sealed: .*CHECKSUMS":     {"CHECKSUMS": "WHIRLPOOL (a.xml) = " + strings.Repeat("0", 128)},
		"sealed: .*checksums.csv": {"checksums.csv": "file,md5\na.xml," + digest + "\n"},
		"sealed: .*mets.xml":      {"mets.xml": `<mets xmlns="http://www.loc.gov/METS/"><file CHECKSUM="` + digest + `"><FLocat href="a.xml"/></file></mets>`},
	} {
		seals["a.xml"] = before
		p := newPlace(t, seals.under("in"))
		p.sh("{ redate check -q in || true; } | grep '" + finding + "'; redate -q in -o out; redate -qw in")
		p.holds("in", seals)
		p.holds("out", seals)
		p.run("-qw", "in", "--force", "sealed,signed").exits(0, "warning")
		same(t, "the forced file", p.read("in/a.xml"), after)
		if seals["CHECKSUMS"] == "" { // no one can tell whether that is true
			p.run("verify", "-q", "out", "in").exits(1)
		}
	}
}

func TestPackedBagsValidate(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "bagit.py", "zip", "unzip")
	p := newPlace(t, tree{"bag/a.xml": before, "bag/sub/b.xml.gz": gz(before), "bag/note.txt": "x"})
	p.sh(`bagit.py --quiet --md5 --sha256 bag 2>/dev/null; mkdir in; zip -qr in/bag.zip bag
		tar czf in/first.tgz bag/*.txt bag/data; tar cf in/last.tar bag/data bag/*.txt
		valid() { for f in $1/*; do rm -rf u; mkdir u; (cd u; unzip -q ../$f 2>/dev/null || tar xf ../$f); bagit.py --quiet --validate u/bag; grep -q "$2" u/bag/data/a.xml; done; }
		redate -q in -o out; valid out '>05<'; redate verify -q --strict in out
		redate -qw in --log log; valid in '>05<'; redate undo -q --log log; valid in May; cmp bag/data/a.xml u/bag/data/a.xml`)
}

func TestAKillLeavesASealedArchiveWhole(t *testing.T) {
	t.Parallel()
	archive := tree{"MD5SUMS": md5File("a.xml", before), "a.xml": before}.tar()
	for _, fault := range []struct{ calls, path string }{
		{"renameat:signal=KILL", ""}, {"fsync:signal=KILL", ""}, {"write:error=ENOSPC", ""}, {"write:signal=KILL", ""},
		{"write,pwrite64:signal=KILL", "log"}, {"renameat:signal=KILL", "in/set.tar.md5"},
	} {
		p := newPlace(t, tree{"in/set.tar": archive, "in/set.tar.md5": md5File("set.tar", archive), "old/set.tar": archive})
		p.inject(fault.calls, fault.path, "-qw", "in", "--log", "log").happens()
		const isTrue = "redate verify -q old/set.tar in/set.tar; rm -rf u; mkdir u; tar xf in/set.tar -C u; (cd u; md5sum --quiet -c MD5SUMS);"
		p.sh(isTrue + "redate -qw in --log log;" + isTrue + "(cd in; md5sum --quiet -c *.md5); redate undo -q --log log; cmp in/set.tar old/set.tar")
	}
}

func TestPartsLeaveAListToAWholeRun(t *testing.T) {
	t.Parallel()
	p := vouched(t)
	for _, flags := range []string{"-o out", "-w"} {
		said := p.sh("for part in 0 1; do redate -q in --shard $part/2 " + flags + "; done 2>&1")
		same(t, "the warning under "+flags, strings.Contains(said, "MD5SUMS: warning") && strings.Contains(said, "without --shard"), true)
		same(t, "the whole run's warnings", p.attempt("redate -q in "+flags).exits(0).stderr, "")
	}
	p.verifies("out")
	p.verifies("in")
}

func TestLinkedChecksumFiles(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml": before, "in/b.xml": before, "in/c.xml": before, "sums/own": md5File("a.xml", before),
		"sums/shared": md5File("b.xml", before) + md5File("c.xml", before)})
	p.sh(`cd in; ln -s ../sums/own a.xml.md5; ln -s ../sums/shared b.xml.md5; ln -s ../sums/shared c.xml.md5; cd ..
		verify() { (cd $1; md5sum --quiet -c *.md5); }
		redate -q in -o out; verify out; redate -qw in --log log; verify in; cmp in/b.xml out/b.xml; redate undo -q --log log; verify in; test -L in/a.xml.md5`)
	same(t, "the file after undo", p.read("in/b.xml"), before)
}

func TestAListIsWrittenOnce(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "strace")
	p := newPlace(t, manySmallFiles(before).under("in"))
	renames := p.sh(`cd in; md5sum * >MD5SUMS; ulimit -n 256; strace -f --seccomp-bpf -e trace=renameat -o ../trace redate -qw .; md5sum --quiet -c MD5SUMS; grep -c MD5SUMS ../trace`)
	same(t, "renames of the list", renames, "1\n")
}

func TestBagsValidate(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "bagit.py")
	p := newPlace(t, mixedDump(1, 3000).under("bag"))
	p.write(tree{"bag/line\nbreak.xml": before})
	p.sh(`bagit.py --quiet --md5 --sha512 bag; cp -a bag published; valid() { bagit.py --quiet --validate "$@"; }
		for night in 1 2; do redate -q bag -o out --state state; done; redate -q bag -o plain --compress none
		redate -qw bag/data/d0 --log log --backup-dir kept; cp -a bag partly; redate -qw bag --log log --backup-dir kept; valid out plain partly bag
		diff -r bag out; redate undo -q --log log; diff -r bag published`)
	if p.read("out/bag-info.txt") == p.read("published/bag-info.txt") {
		t.Error("Payload-Oxum is as it was")
	}
}

func TestAKillBeforeAnyRenameIsFinishedByTheNextRun(t *testing.T) {
	t.Parallel()
	for _, victim := range []string{"A.xml", "sub/c.xml.gz.sha512", "sub/SHA256SUMS", "MD5SUMS", "MD5SUMS.sha256"} {
		for _, next := range []string{"redate -qw in --state state", "redate undo -q --log log"} {
			p := vouched(t)
			p.inject("renameat:signal=KILL", "in/"+victim, "-qw", "in", "--state", "state", "--log", "log").happens()
			same(t, victim+", "+next, p.attempt(next).exits(0).stderr, "")
			p.sh("cd in; " + allVerify)
		}
	}
}

// TestNoSealGoesStale runs scripts in which true must hold before and after each way to rewrite the tree "in".
func TestNoSealGoesStale(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "bagit.py", "zip", "unzip")
	const untar, unzip = "tar xf $d/t.tar; ", "unzip -q $d/t.zip; "
	for name, c := range map[string]struct {
		make, isTrue string
		changes      bool
	}{
		"a list of an inner archive": {"md5sum a.xml >MD5SUMS; zip -q i.zip a.xml MD5SUMS; md5sum i.zip >MD5SUMS; tar cf $d/t.tar i.zip MD5SUMS",
			untar + "md5sum --quiet -c MD5SUMS; unzip -qo i.zip; md5sum --quiet -c MD5SUMS", false},
		"a list in an inner archive": {"md5sum a.xml >MD5SUMS; zip -q i.zip a.xml MD5SUMS; md5sum b.xml >SUMS.md5; tar cf $d/t.tar SUMS.md5 b.xml i.zip",
			untar + "unzip -q i.zip; md5sum --quiet -c MD5SUMS SUMS.md5", true},
		"a repeated member": {"cp b.xml keep; echo >>b.xml; tar cf $d/t.tar b.xml a.xml; mv keep b.xml; md5sum *.xml >MD5SUMS; tar rf $d/t.tar b.xml MD5SUMS",
			untar + "md5sum --quiet -c MD5SUMS", true},
		"a bag in a bag": {"mkdir -p o/i; for n in $(seq 40); do echo '<day>2</day>' >o/i/$n.xml; done; cp a.xml o/i; head -c $((9990 - $(cat o/i/* | wc -c))) /dev/zero >o/i/pad; bagit.py --quiet o/i; bagit.py --quiet o; cp -r o $d; zip -qr $d/t.zip o",
			unzip + "bagit.py --quiet --validate o o/data/i $d/o $d/o/data/i; cp o/data/i/data/a.xml .", true},
		"a list in an annex": {"mkdir sums; (cd sums; md5sum ../a.xml >MD5SUMS); tar cf $d/t.tar a.xml sums; cp -r a.xml sums $d",
			untar + "for s in sums $d/sums; do (cd $s; md5sum --quiet -c MD5SUMS); done", false},
		"a list that is an annex's own": {"mkdir meta; cp a.xml meta; (cd meta; md5sum a.xml >MD5SUMS); cp -r meta $d", "cp $d/meta/* .; md5sum --quiet -c MD5SUMS", true},
		"a bare digest":                 {"md5sum <a.xml | cut -c-32 >$d/a.md5; cp a.xml $d", "cp $d/a.* .; md5sum a.xml | grep -qf a.md5", false},
		"links in a tar":                {"ln a.xml h.xml; ln -s b.xml s.xml; md5sum h.xml s.xml >MD5SUMS; tar cf $d/t.tar *.xml MD5SUMS", untar + "md5sum --quiet -c MD5SUMS", true},
		"a list that is a link":         {"md5sum a.xml >list.txt; ln -s list.txt MD5SUMS; cp -a * $d", "cp -a $d/* .; md5sum --quiet -c MD5SUMS", true},
		"a linked list in a tar": {"md5sum a.xml >list.txt; md5sum b.xml >b; ln -s list.txt MD5SUMS; ln b b.md5; tar cf $d/t.tar list.txt *.xml MD5SUMS b b.md5",
			untar + "md5sum --quiet -c MD5SUMS b.md5", true},
		"a linked list in a zip": {"md5sum a.xml >list.txt; ln -s list.txt MD5SUMS; ln -s gone b.xml.md5; zip -qy $d/t.zip MD5SUMS b.xml.md5 a.xml list.txt", unzip + "md5sum --quiet -c MD5SUMS", true},
		"a link in a zip":        {"ln -s a.xml s.xml; md5sum s.xml >MD5SUMS; zip -qy $d/t.zip *", unzip + "md5sum --quiet -c MD5SUMS", true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := newPlace(t, tree{"a.xml": before, "b.xml": before}.under("parts"))
			p.sh("mkdir in; d=$PWD/in; cd parts; " + c.make)
			p.sh("cp -a in old; set -- -q --include '*.xml' --include '*.zip' --include '*.tar'; redate \"$@\" in -o out; redate \"$@\" -w in")
			for _, dir := range []string{"in", "out"} {
				p.sh("redate verify -q old " + dir + "; d=$PWD/" + dir + "; mkdir $d-unpacked; cd $d-unpacked; " + c.isTrue)
				same(t, "a.xml is rewritten in "+dir, p.read(dir+"-unpacked/a.xml") == after, c.changes)
			}
		})
	}
}

func TestASealOnALinkInAnotherTree(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"d/a.xml": before, "e/MD5SUMS": md5File("l.xml", before)})
	p.sh("ln -s ../d/a.xml e/l.xml; redate -qw d e; grep -q 05 d/a.xml; cd e; md5sum --quiet -c MD5SUMS")
}

func TestAMirrorsCopiesOfOmittedSealsStayTrue(t *testing.T) {
	t.Parallel()
	p := vouched(t)
	p.write(tree{"in/signed/s.xml": before, "in/signed/s.xml.asc": "", "in/own/o.xml": before, "in/own/MD5SUMS": md5File("o.xml", "never read")})
	only := []string{"-q", "in", "--only", "*.xml", "--only", "*.gz"}
	p.run(append(only, "-o", "fresh")...).exits(0)
	same(t, "the files with a date as it was, in a fresh mirror", p.sh("grep -rl May fresh || true"), "")

	p.sh("redate -q in -o out --omit own; mkdir out/own; cd out/own; cp ../A.xml o.xml; { echo '# mine'; md5sum o.xml; } >MD5SUMS; touch o.xml.asc")
	p.run(append(only, "-o", "out", "--add-number")...).exits(0, "s.xml.asc")
	p.verifies("out")
	p.sh("grep -q number out/A.xml; cmp out/A.xml out/own/o.xml; cd out/own; grep -q mine MD5SUMS; md5sum --quiet -c MD5SUMS")
	same(t, "the signed file", p.read("out/signed/s.xml"), before)

	p.sh("redate -q in/sub/d.xml -o out/sub/ --omit '*.sha1'")
	p.verifies("out")
	p.sh("redate -q in -o out --omit 'MD5SUMS*' --omit own") // it names sidecars and lists that are copied
	p.verifies("out")
}

func TestTheCopyOfAnOmittedListAndS3(t *testing.T) {
	t.Parallel()
	files := tree{"d/a.xml": before, "MD5SUMS": md5File("d/a.xml", before), "d/a.xml.md5": md5File("a.xml", before)}
	p := startS3Mock(t, files.under("b/in")).place(t, files.under("in"))
	p.run("-q", "s3://b/in/", "-o", "out").exits(0)
	p.run("-q", "s3://b/in/", "-o", "out", "--only", "*.xml", "--add-number").exits(0)
	p.sh("cd out; grep -q number d/a.xml; md5sum --quiet -c MD5SUMS; cd d; md5sum --quiet -c a.xml.md5")

	only := []string{"-q", "in", "-o", "s3://b/out/", "--only", "*.xml"}
	same(t, "the warnings for a fresh mirror", p.run(only...).exits(0).stderr, "")
	p.run(only[:4]...).exits(0)
	p.run(only...).exits(0, "out/MD5SUMS: warning")
}
