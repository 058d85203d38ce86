package corpus_test

import (
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/redate/redate/internal/testkit"
)

func TestUnchangedFilesAreUntouched(t *testing.T) {
	t.Parallel()
	in := tree{"a.xml": after, "b.xml.gz": gz(after), "c.zip": tree{"a.xml": after}.zip(), "d.tar.gz": gz(tree{"a.xml": after}.tar()), "e.txt": before}
	p := newPlace(t, in.under("in"))
	const list = "find in -printf '%p %i %T@ %C@\n'"
	was := p.sh("touch -d 2001-02-03 in/* in; " + list)
	p.run("-w", "in").exits(0, "4 unchanged")
	same(t, "inodes and times", p.sh(list), was)
	p.run("in", "-o", "out").exits(0, "1 copied")
	p.holds("out", in)
	same(t, "the years of the copies", p.sh("find out -type f -printf '%TY\n' | sort -u"), "2001\n")
}

func TestAttributesSurvive(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/sub/a.xml": before})
	p.sh("chmod 0750 in/sub; chmod 0640 in/sub/a.xml; touch -d 2001-02-03 in/sub/a.xml; chown 1234:99 in/sub/a.xml || true; mkdir in/empty")
	if unix.Setxattr(p.path("in/sub/a.xml"), "user.shelf", []byte("B7"), 0) != nil {
		testkit.Missing(t, "a file system with extended attributes")
	}
	const list = " -mindepth 1 -printf '%P %m %U:%G\n' | sort"
	want := p.sh("find in" + list)
	p.sh("redate -q in -o out; redate -qw in")
	for _, dir := range []string{"in", "out"} {
		same(t, dir, p.sh("find "+dir+list), want)
		same(t, "files with the old time", p.sh("find "+dir+" -mtime +1"), "")
		value := make([]byte, 2)
		_, err := unix.Getxattr(p.path(dir+"/sub/a.xml"), "user.shelf", value)
		must(t, err)
		same(t, "the extended attribute", string(value), "B7")
	}
}

func TestLinks(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"outside/a.xml": before, "in/b.xml": before})
	p.sh("ln -s ../outside in/dir; ln -s ../outside/a.xml in/a.xml; ln -s . in/loop; ln in/b.xml in/c.xml; ln in/b.xml hard.xml; mkfifo in/pipe.xml")
	p.run("in", "-o", "out").exits(0, "pipe.xml: warning")
	same(t, "a mirrored link", p.sh("readlink out/dir"), "../outside\n")
	p.run("-w", "in").exits(0, "in/b.xml: warning: the file has other hard links")
	p.holds("in", tree{"b.xml": after, "c.xml": after})
	same(t, "the other hard link", p.read("hard.xml"), before)

	p.write(tree{"more/dir/a.xml": "<new/>"})
	p.run("more", "-o", "out").exits(2, "a link stands where a directory belongs")
	p.holds("outside", tree{"a.xml": before})

	p.run("-w", "in/a.xml").exits(0)
	p.holds("outside", tree{"a.xml": after})
	_, err := os.Readlink(p.path("in/a.xml"))
	must(t, err)
}

func TestChoosingFiles(t *testing.T) {
	t.Parallel()
	in := tree{"a.xml": before, "b.txt": before, "old/c.xml": before, "new/old.xml": before, "new/d e\n.NXML": before, "f.docx": tree{"a.xml": before}.zip(), "g.bin": "\x01\x00<"}
	for args, changed := range map[string]string{
		"in":                                    "a.xml new/d e\n.NXML new/old.xml old/c.xml",
		"in --exclude old":                      "a.xml new/d e\n.NXML new/old.xml",
		"in --exclude new/*.xml --exclude a*":   "new/d e\n.NXML old/c.xml",
		"in --include *.txt --include old/**":   "b.txt old/c.xml",
		"in --include * --exclude *.{xml,NXML}": "b.txt",
		"in/b.txt in/f.docx":                    "b.txt",
		"--files-from lines":                    "a.xml old/c.xml",
		"--files-from -":                        "b.txt new/d e\n.NXML",
	} {
		p := newPlace(t, in.under("in"))
		p.write(tree{"lines": "\ufeffin/a.xml\r\n\r\nin/old\r\n"})
		p.fed("in/b.txt\x00in/new/d e\n.NXML\x00").run(append(strings.Fields(args), "-w")...).exits(0)
		got := tree{}
		for name, content := range p.tree("in") {
			if content != in[name] {
				got[name] = content
			}
		}
		same(t, args, strings.Join(got.names(), " "), changed)
	}
	p := newPlace(t, tree{"in/a.tar": tree{"a.xml": before, "skip.xml": before}.tar(), "in/skip.xml": before})
	p.run("in", "-o", "out", "--exclude", "skip.*", "--include", "*.tar").exits(0)
	sameTree(t, p.tree("out").documents(t), tree{"a.tar/a.xml": after, "a.tar/skip.xml": before, "skip.xml": before})
}
