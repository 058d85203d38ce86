package corpus_test

import (
	"crypto/md5"
	"fmt"
	"maps"
	"os"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestBackupsGiveThePublishersBytesBack(t *testing.T) {
	t.Parallel()
	published := mixedDump(2, 5000)
	p := newPlace(t, published.under("in"))
	inode := p.sh("stat -c %i in/d0/set.zip")
	p.run("-w", "in", "--log", "log", "--backup-dir", "kept").exits(0)
	same(t, "the backup's inode", p.sh("stat -c %i kept/d0/set.zip"), inode)
	once := p.tree("in")
	p.run("-w", "in", "--log", "log", "--backup-dir", "kept", "--add-iso", "--level", "1").exits(0)

	want := marked(tree{})
	for name, content := range p.tree("in") {
		if once[name] != published[name] {
			want[name] = published[name]
		}
		if content != once[name] {
			want[name+".~1~"] = once[name]
		}
	}
	p.holds("kept", want)
	sum := fmt.Sprintf(`"algorithm":"md5","old":"%x"`, md5.Sum([]byte(published["d0/shard.xml.gz"])))
	for _, phrase := range []string{sum, `"release":"`, `"options":"--add-iso`} {
		same(t, "the log has "+phrase, strings.Contains(p.read("log"), phrase), true)
	}
	p.run("undo", "--log", "log").exits(0)
	p.holds("in", published)
	p.holds("kept", want)
}

func TestUndoTrustsNoChangedBackup(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"in/a.xml.gz": gz(before), "in/set.tar": tree{"a.xml": before}.tar()})
	p.run("-w", "in", "--log", "log", "--backup-dir", "kept").exits(0)
	p.write(tree{"kept/a.xml.gz": gz(precious), "in/set.tar": tree{"a.xml": after, "added.xml": precious}.tar()})
	p.run("undo", "--log", "log").exits(0, "kept/a.xml.gz is gone or has changed")
	sameTree(t, p.tree("in").documents(t), tree{"a.xml.gz": before, "set.tar/a.xml": before, "set.tar/added.xml": precious})
}

func TestABackupReplacesNothingAndCannotChange(t *testing.T) {
	t.Parallel()
	others := tree{"kept/a.xml": precious, "kept/a.xml.~2~/x": precious}
	p := newPlace(t, others)
	p.write(tree{"in/a.xml": before, "in/b.xml": before})
	p.sh("ln -s nowhere kept/a.xml.~1~; ln in/b.xml other; redate -qw in --backup-dir kept; echo edited >>other")
	maps.Copy(others, marked(tree{"a.xml.~3~": before, "b.xml": before}).under("kept"))
	sameTree(t, p.tree("kept").under("kept"), others)

	p.run("-w", "in", "--backup-dir", "in/kept").exits(2, "inside the input")
	p.fed("in").run("-w", "--files-from", "-", "--backup-dir", "in/kept").exits(2, "inside the input")
	p.run("-w", "in", "--backup-dir", "other").exits(2, "not a directory")
	p.run("in", "-o", "out", "--backup-dir", "kept").exits(2, "needs -w")

	p.write(tree{"in/blocked/c.xml": before, "kept/blocked": ""})
	p.run("-w", "in", "--backup-dir", "kept").exits(2, "c.xml: cannot write")
	same(t, "a file without a backup", p.read("in/blocked/c.xml"), before)
}

func TestBackupsOnAnotherFileSystem(t *testing.T) {
	t.Parallel()
	far, err := os.MkdirTemp("/dev/shm", "redate-test-")
	if err != nil {
		testkit.Missing(t, "a writable /dev/shm")
	}
	defer os.RemoveAll(far)
	p := newPlace(t, tree{"in/a.xml": before})
	same(t, "the copy", p.sh("touch -d 2001-02-03 in/a.xml; redate -qw in --backup-dir "+far+"; cd "+far+"; LC_ALL=C ls -A; date -r a.xml +%F; cat a.xml"), ".redate-backups\na.xml\n2001-02-03\n"+before)
}
