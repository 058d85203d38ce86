package corpus_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestS3UnreadableSidecarFailsItsShard(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, tree{"b/in/a.xml": before, "b/in/a.xml.md5": md5File("a.xml", before), "b/in/bare.xml": before})
	p := m.place(t, nil).with("AWS_MAX_ATTEMPTS=2")
	for code, status := range map[string]int{"AccessDenied": http.StatusForbidden, "SlowDown": http.StatusServiceUnavailable} {
		m.refuse(status, code, func(r *http.Request) bool { return strings.HasSuffix(r.URL.Path, "/in/a.xml.md5") })
		p.run("s3://b/in/a.xml", "-o", "s3://b/out/").exits(2, "a.xml.md5")
		p.run("s3://b/in/a.xml").exits(2, "a.xml.md5").prints("")
		p.run("s3://b/in", "-o", "s3://b/out").exits(2, "a.xml.md5")
		sameTree(t, m.tree("b/out"), tree{"bare.xml": after})
	}

	// Without the right to list, some services still say "not found". Amazon denies.
	m.refuse(http.StatusForbidden, "AccessDenied", isListing)
	p.run("s3://b/in/bare.xml").exits(0).prints(after)
	m.refuse(http.StatusForbidden, "AccessDenied", func(r *http.Request) bool { return r.URL.Path != "/b/in/bare.xml" })
	p.run("s3://b/in/bare.xml").exits(2, "s3:ListBucket", "a missing object is denied too")
}

func TestS3KeysThatMeetInALocalMirror(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, tree{"b/in/d//a.xml": before, "b/in/d/a.xml.gz": gz("<plain/>"), "b/in/d//t.tar": before, "b/in/d/t.tgz": gz(tree{"m.xml": before}.tar())})
	p := m.place(t, nil)
	p.run("s3://b/in/", "-o", "out", "--compress", "none").exits(2, "belongs to s3://b/in/d/a.xml.gz", "belongs to s3://b/in/d/t.tgz", "2 failed")
	same(t, "the plain key's output", p.read("out/d/a.xml"), "<plain/>")
}

func TestS3AndStdinToAStoreThatRefusesChmod(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "strace")
	p := startS3Mock(t, tree{"b/a.xml": before}).place(t, nil)
	for _, errno := range []string{"EPERM", "EOPNOTSUPP"} {
		p.sh("mkdir " + errno)
		strace := []string{"-f", "-o", "trace", "-e", "trace=fchmod,fchmodat", "-e", "inject=fchmod,fchmodat:error=" + errno, redate}
		p.command("strace", append(strace, mockedFile, "-o", errno+"/s3.xml")...).wait().exits(0)
		p.fed(before).command("strace", append(strace, "-o", errno+"/stdin.xml")...).wait().exits(0)
		p.holds(errno, tree{"s3.xml": after, "stdin.xml": after})
		same(t, "a chmod was refused", strings.Contains(p.read("trace"), "INJECTED"), true)
	}
}

func TestS3SameNameAtAnotherServiceIsAnotherFile(t *testing.T) {
	t.Parallel()
	from, to := startS3Mock(t, tree{"b/in/a.xml": before}), startS3Mock(t, nil)
	p := from.place(t, nil)
	p.run("s3://b/in", "-o", "s3://b/in", "--s3-output-endpoint", from.url+"/").exits(2, "the input")
	p.run("s3://b/in", "-o", "s3://b/in", "--s3-output-endpoint", to.url).exits(0)
	p.run("s3://b/in/a.xml", "-o", "s3://b/in/a.xml", "--s3-output-endpoint", to.url).exits(0)
	sameTree(t, to.tree("b"), tree{"in/a.xml": after})
	sameTree(t, from.tree("b"), tree{"in/a.xml": before})
}

func TestS3MirrorDeletes(t *testing.T) {
	t.Parallel()
	in := tree{"a.xml": before, "a.xml.md5": md5File("a.xml", before), "d/b.xml": before, "broken.xml": before, "broken.xml.md5": md5File("broken.xml", "other"), "skip.pdf": "%PDF"}
	stale := tree{"a.xml": "old", "broken.xml": "last good", "gone.xml": "old", "gone.xml.md5": "old", "d/gone.xml": "old", "mine.pdf": "mine"}
	fresh := tree{"a.xml": after, "a.xml.md5": md5File("a.xml", after), "d/b.xml": after, "broken.xml": "last good", "mine.pdf": "mine"}
	for _, source := range []string{"in", "s3://b/in"} {
		m := startS3Mock(t, in.under("b/in"))
		m.reorder = slices.Reverse
		for name, content := range stale {
			m.put("b/out/"+name, content, nil)
			m.put("b/out-other/"+name, content, nil)
		}
		p, args := m.place(t, in.under("in")), []string{source, "-o", "s3://b/out", "--delete", "--omit", "*.pdf"}
		plan := p.run(append(args, "--dry-run")...)
		if said := plan.stdout + plan.stderr; !strings.Contains(said, "s3://b/out/d/gone.xml") {
			t.Errorf("the dry run does not tell of a deletion: %s", said)
		}
		for _, r := range m.seen() {
			same(t, "a dry run's "+r.Method+" only reads", r.Method == http.MethodGet || r.Method == http.MethodHead, true)
		}
		p.run(args...).exits(2, "broken.xml: checksum mismatch")
		sameTree(t, m.tree("b/out"), fresh)
		sameTree(t, m.tree("b/out-other"), stale)
	}
}

func TestS3DeletesNothingAfterAFailedListing(t *testing.T) {
	t.Parallel()
	in := tree{"1.txt": "1", "2.txt": "2", "3.txt": "3", "4.txt": "4", "5.txt": "5"}
	m := startS3Mock(t, in.under("b/in"))
	p := m.place(t, nil)
	p.run("s3://b/in", "-o", "s3://b/out").exits(0)
	m.refuse(http.StatusForbidden, "AccessDenied", func(r *http.Request) bool {
		return r.URL.Query().Get("prefix") == "in/" && r.URL.Query().Has("continuation-token")
	})
	p.run("s3://b/in", "-o", "s3://b/out", "--delete").exits(2, "access denied")
	p.run("s3://b/typo/", "-o", "s3://b/out", "--delete").exits(2)
	m.put("b/emptied/", "", nil)
	p.run("s3://b/emptied/", "-o", "s3://b/out", "--delete").exits(2)
	sameTree(t, m.tree("b/out"), in)

	m.put("b/out/gone.txt", "", nil)
	m.refuse(http.StatusForbidden, "AccessDenied", func(r *http.Request) bool { return r.Method == http.MethodDelete })
	p.run("s3://b/in", "-o", "s3://b/out", "--delete").exits(2, "gone.txt", "access denied")
}
