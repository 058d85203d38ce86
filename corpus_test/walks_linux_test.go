package corpus_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
)

func TestARerunListsEachDirectoryOnce(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "strace")
	p := newPlace(t, looseFolders(3, before).under("in/deep"))
	const night = "redate -q in -o out --state state --delete"
	opened := p.sh(night + "; strace -f -e trace=openat -o trace " + night + `; grep -c 'in/deep/PMC101.1' trace; grep -c 'out/deep/PMC101.1' trace`)
	same(t, "how often a folder of the input, and of the output, is opened", opened, "1\n1\n")

	p.write(tree{"out/deep/PMC101.1/gone.xml": after, "out/deep/gone/gone.xml": after, "out/gone.xml": after})
	p.sh("rm in/deep/PMC102.1/*; " + night)
	p.holds("out/deep", looseFolders(2, after))
	same(t, "the top of the output", p.sh("ls out"), "deep\n")
}

func TestASidecarWithLinesForOtherFilesStaysTrue(t *testing.T) {
	t.Parallel()
	sums := md5File("a.xml", before) + md5File("b.xml", before)
	for _, command := range []string{"in -o out; cd out", "-w in; cd in", "-w in/b.xml; cd in", "-w in/a.xml; cd in"} {
		p := newPlace(t, tree{"a.xml": before, "b.xml": before, "a.xml.md5": sums}.under("in"))
		if got := p.sh("redate -q " + command + "; md5sum --quiet -c a.xml.md5; cat a.xml.md5"); got == sums {
			t.Errorf("redate %s has changed no sum", command)
		}
	}
}

func TestS3RequestsFitALowLimitOfOpenFiles(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, looseFolders(30, after).under("b/out"))
	m.put("b/in/a.xml", before, nil)
	m.intercept(func(_ http.ResponseWriter, r *http.Request) bool {
		if r.Method == http.MethodDelete {
			time.Sleep(20 * time.Millisecond)
		}
		return false
	})
	m.place(t, nil).with("AWS_MAX_ATTEMPTS=1").sh("ulimit -n 40; redate -q s3://b/in/ -o s3://b/out/ --delete")
	sameTree(t, m.tree("b/out"), tree{"a.xml": after})
}
