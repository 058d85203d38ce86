package corpus_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestSampleDump(t *testing.T) {
	t.Parallel()
	p := newPlace(t, nil)
	must(t, os.CopyFS(p.path("dump"), os.DirFS("testdata/dump")))
	p.run("dump", "-o", "out").exits(0, "3 files (3 changed)", "--keep-printed", "1 unknown")
	docs := p.tree("out").documents(t)
	for name, want := range map[string]string{
		"articles/tides.xml":    "<day>02</day><month>05</month><year>2003</year>",
		"articles/mares.xml":    "<day>01</day><month>03</month>",
		"pubmed/records.xml.gz": "<Season>Sep-Dec</Season>",
	} {
		if !strings.Contains(docs[name], want) {
			t.Errorf("%s lacks %s", name, want)
		}
	}
}

func TestStreams(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"odd.name": before, "two.gz": gz(before[:9]) + gz(before[9:]) + "\x00\x00\x00"})
	p.fed(before).run().exits(0, "2 changes").prints(after)
	same(t, "stderr under -q", p.fed(before).run("-q", "-").exits(0).stderr, "")
	p.run("odd.name").exits(0).prints(after)
	same(t, "two gzip members", gunzip(t, p.run("two.gz").exits(0).stdout), after)
	p.run("--compress", "none", "two.gz").exits(0).prints(after)
	p.fed("").run().exits(0, "empty").prints("")
	p.fed(broken+before).run().exits(2, "<stdin>:2:16: end tag </a> does not match the open <b>").
		prints(strings.Replace(broken, ">2<", ">02<", 1) + before)

	p.fed(broken).run("-o", "carried.xml").exits(2)
	same(t, "a damaged stream under -o", p.read("carried.xml"), broken)
	same(t, "a named pipe", p.sh("redate -q <(cat odd.name) -o >(cat)"), after)
	same(t, "stderr with a closed pipe", p.sh("{ yes '<day>2</day>' | redate | head -1 >/dev/null; } 2>&1 || true"), "")
}

func TestOutputNames(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": before, "sub/a.xml": after, "sub/b.tgz": gz(tree{"m.xml": before}.tar())})
	p.run("a.xml", "-o", "file.xml.gz").exits(0)
	same(t, "by OUT's extension", gunzip(t, p.read("file.xml.gz")), after)
	p.run("file.xml.gz", "-o", "file.xml").exits(0)
	same(t, "by OUT's extension", p.read("file.xml"), after)
	p.run("a.xml", "-o", "dir/").exits(0)
	p.run("a.xml", "-o", "dir").exits(0)
	p.holds("dir", tree{"a.xml": after})
	p.run("sub", "-o", "plain", "--compress", "none").exits(0)
	p.holds("plain", tree{"a.xml": after, "b.tar": tree{"m.xml": after}.tar()})

	p.write(tree{"sub/a.xml": "<other/>"})
	p.run("a.xml", "sub/a.xml", "a.xml", "-o", "both").exits(2, "sub/a.xml: its output", "earlier input")
	p.holds("both", tree{"a.xml": after})
	p.write(tree{"sub/a.xml.gz": gz(before), "sub/a.xml.d/walked-between.xml": before})
	p.run("sub", "-o", "met", "--compress", "gzip").exits(2, "sub/a.xml.gz: its output")
	same(t, "the first of two", gunzip(t, p.read("met/a.xml.gz")), "<other/>")
	p.run("sub/a.xml.gz", "-o", "sub/").exits(2, "would overwrite an input")
}

func TestUsageErrors(t *testing.T) {
	t.Parallel()
	files := tree{"in/a.xml": before, "b.xml": before, "bad.csv": "Augst,8\nx,13\n"}
	bucket := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("a request for %s", r.URL) }))
	defer bucket.Close()
	p := newPlace(t, files).with("AWS_ENDPOINT_URL=" + bucket.URL)
	must(t, os.Symlink("in", p.path("link")))
	for args, phrase := range map[string]string{
		"in":                            "-o OUT or -w",
		"b.xml in/a.xml":                "-o OUT or -w",
		"in -o in/out":                  "inside the input",
		"in -o link/out":                "inside the input",
		"b.xml -o ./b.xml":              "use -w",
		"in -w -o out":                  "not both",
		"-w":                            "standard input",
		"-w in --compress gzip":         "use --compress with -o",
		"b.xml -o b.xml.xz":             "does not write xz",
		"b.xml --output=":               "it is empty",
		"b.xml --state s":               "--state needs",
		"-w in --shard 2/2":             "counted from zero",
		"-w in --lang portuguese":       "--lang",
		"-w in --ignore typo":           "out-of-range",
		"-w in --include [":             "not a valid glob",
		"-w in --level 23":              "--level",
		"-w in --map bad.csv":           "bad.csv: line 2",
		"-w in --report b.xml":          "would be overwritten",
		"-w in --log bad.csv":           "not a redate log",
		"-w in --summary no/s.json":     "cannot write no/s.json",
		"-w in --log x --state x":       "two purposes",
		"check --format yaml b.xml":     "text, json",
		"undo":                          "--log",
		"--no-such-flag":                "unknown flag",
		"-w s3://bucket/a s3://b/c":     "local files only",
		"s3://b/a/ b.xml -o s3://b/a/x": "inside the input",
	} {
		p.run(strings.Fields(args)...).exits(2, phrase)
	}
	p.holds(".", files)
}

func TestBadInputStopsNoOther(t *testing.T) {
	t.Parallel()
	in := tree{"good.xml": before, "broken.xml": broken, "cut.xml.gz": gz(before)[:30], "empty.xml": "", "broken.xml.gz": gz(broken)}
	p := newPlace(t, in.under("in"))
	p.run("in", "missing.xml", "-o", "out").exits(2, "missing.xml: no such file", "in/broken.xml:2:16: end tag",
		"in/cut.xml.gz: the gzip data is cut off", "in/empty.xml: warning")
	p.holds("out", tree{"good.xml": after, "broken.xml": broken, "empty.xml": "", "broken.xml.gz": gz(broken)})
	p.run("in/good.xml", "-o", "in/empty.xml/out.xml").exits(2, "in/good.xml: cannot write", "not a directory")
	p.run("in", "-o", "out/good.xml").exits(2, "cannot write")
	p.holds("in", in)

	p.run("-w", "in").exits(2)
	in["good.xml"] = after
	p.holds("in", in)
	p.run("-w", "--recover", "in/broken.xml").exits(0, "1 malformed")
	same(t, "under --recover", p.read("in/broken.xml"), strings.Replace(broken, ">2<", ">02<", 1))
}

func TestCheck(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": "<p>é\n é<month>Augst</month><day>2</day></p>", "b.tar": tree{"m.xml": "<day>00</day>"}.tar(), "ok.xml": after})
	p.run("check", ".").exits(1, "1 change pending").prints(`./a.xml:2:4: unknown: month "Augst" is no known spelling
./a.xml:2:24: rewrite: day "2" becomes "02"
./b.tar:m.xml:1:1: placeholder: day "00" is a placeholder
`)
	p.run("check", "ok.xml").exits(0).prints("")
	p.run("check", ".", "--ignore", "unknown,placeholder", "--ignore", "rewrite").exits(0).prints("")
	p.run("check", "--format", "json", "--ignore", "unknown", "a.xml").exits(1).
		prints(`{"path":"a.xml","member":"","line":2,"column":24,"kind":"rewrite","element":"day","old":"2","new":"02","message":"day \"2\" becomes \"02\""}` + "\n")

	p.run("a.xml").exits(0)
	p.run("--strict", "--ignore", "unknown", "a.xml").exits(0)
	p.run("--strict", "a.xml", "-o", "strict.xml").exits(1)
	same(t, "the output under --strict", p.read("strict.xml"), "<p>é\n é<month>Augst</month><day>02</day></p>")
	p.write(tree{"map.csv": "\ufeffspelling;month\r\nAugst;8\r\n"})
	p.run("--strict", "--map", "map.csv", "a.xml").exits(0).prints("<p>é\n é<month>08</month><day>02</day></p>")
}

func TestCheckKeepsTheOrderOfInputs(t *testing.T) {
	t.Parallel()
	p := newPlace(t, mixedDump(20, 5000))
	same(t, "-j 8", p.run("check", "-j8", ".").exits(1).stdout, p.run("check", "-j1", ".").exits(1).stdout)
}

func TestDiff(t *testing.T) {
	t.Parallel()
	filler := strings.Repeat("é", 375_000)
	p := newPlace(t, tree{"a.xml": "<p>" + filler + "<month>May</month>" + filler + "</p>", "ok.xml": after})
	line := func(sign, month string) string {
		return sign + " …" + filler[:2*23] + "<month>" + month + "</month>" + filler[:2*22] + "…\n"
	}
	p.run("diff", "a.xml").exits(1).prints("a.xml:1:750004: month\n" + line("-", "May") + line("+", "05"))
	p.run("diff", "ok.xml").exits(0).prints("")
}

// onTerminal runs a command line with a terminal as stdout and stderr.
func (p *place) onTerminal(line string) result {
	testkit.NeedPrograms(p, "script")
	return p.with("TERM=xterm", "NO_COLOR=").command("script", "-qec", line, "/dev/null").wait()
}

func TestTerminal(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": before, "in/a.xml.gz": gz(generated(1, 4<<20))})
	for line, phrases := range map[string][]string{
		"redate diff a.xml":  {"\x1b[7;31mMay"},
		"redate in/a.xml.gz": {"do not go to a terminal"},
		"redate in -o out":   {"%", "B/s", "s:"},
		"redate":             {"name a file"},
	} {
		for shown := p.onTerminal(line).stdout; len(phrases) > 0; phrases = phrases[1:] {
			if !strings.Contains(shown, phrases[0]) {
				t.Errorf("%s: %.500q lacks %q", line, shown, phrases[0])
			}
		}
	}
	same(t, "-q on a terminal", p.onTerminal("redate -q in -o out").stdout, "")
	if stderr := p.run("in", "-o", "out").exits(0).stderr; strings.ContainsAny(stderr, "\r\x1b") {
		t.Errorf("a bar went to a pipe: %q", stderr)
	}
}

func TestControlCharactersStayText(t *testing.T) {
	t.Parallel()
	const evil = "\x1b[2J\u009b\u202e\a"
	p := newPlace(t, tree{"in/" + evil + "\n.xml": "<p>" + evil + "<month>" + evil + "</month><day>2</day></p>", "in/" + evil + ".xml": "<" + "a\u009b></b\u009b>"})
	for _, args := range []string{"check in", "diff in", "check --format json in", "in -o out"} {
		r := p.run(strings.Fields(args)...).exits(2)
		if shown := r.stdout + r.stderr; strings.ContainsAny(shown, "\x1b\u009b\u202e\a") || strings.Contains(shown, "\n.xml") {
			t.Errorf("%s shows %q", args, shown)
		}
	}
	var item struct{ Old string }
	must(t, json.NewDecoder(strings.NewReader(p.run("check", "--format", "json", "in").stdout)).Decode(&item))
	same(t, "the value in JSON", item.Old, evil)
}

func TestEnvironment(t *testing.T) {
	t.Parallel()
	const doc = "<date><month>listopad</month><year>2003</year></date>"
	p := newPlace(t, tree{"a.xml": doc}).with("REDATE_LANG=hr", "REDATE_ADD_ISO=yes")
	p.run("a.xml").exits(0).prints(`<date iso-8601-date="2003-10"><month>10</month><year>2003</year></date>`)
	p.run("a.xml", "--lang", "pl", "--add-iso=false").exits(0).prints("<date><month>11</month><year>2003</year></date>")
	p.with("REDATE_JOBS=many").run("a.xml").exits(2, "REDATE_JOBS")
	p.with("REDATE_IN_PLACE=1").run("a.xml", "-o", "b.xml").exits(0)
	p.with("REDATE_IN_PLACE=1", "REDATE_STATE=s").run("check", "a.xml").exits(1)
	same(t, "the input", p.read("a.xml"), doc)
}

func TestSameDatesHoweverTheFileWasSaved(t *testing.T) {
	t.Parallel()
	const doc = "<date>\n<day>2</day>\n<month>février</month>\n</date>"
	variants := tree{
		"lf.xml": doc, "CAPITAL.XML": doc, "crlf.xml": strings.ReplaceAll(doc, "\n", "\r\n"), "cr.xml": strings.ReplaceAll(doc, "\n", "\r"),
		"bom.xml": "\ufeff" + doc, "nbsp.xml": strings.Replace(doc, "février", "\u00a0février\u202f", 1),
		"decomposed.xml": strings.Replace(doc, "é", "e\u0301", 1),
	}
	p := newPlace(t, variants.under("in"))
	same(t, "changes on line 3", strings.Count(p.run("check", "in").stdout, ":3:1: rewrite"), len(variants))
	p.run("-w", "--strict", "in").exits(0)
	for name, content := range p.tree("in") {
		same(t, name, strings.Join(strings.Fields(strings.TrimPrefix(content, "\ufeff")), ""), "<date><day>02</day><month>02</month></date>")
	}
}

func TestUTF16WithoutAByteOrderMark(t *testing.T) {
	t.Parallel()
	for _, lead := range []string{"", "\r\n  ", "\t"} {
		for _, from := range []int{2, 3} { // from 3 on, with a zero after it, the text is little-endian
			wide := func(doc string) string { return (inUTF16(lead+doc) + "\x00")[from:][:2*len(lead+doc)] }
			newPlace(t, tree{"a.xml": wide(before)}).run("a.xml").exits(0).prints(wide(after))
		}
	}
	// UTF-32 must not pass for a document without dates.
	for _, doc := range []string{"\n\x00\x00\x00<\x00\x00\x00", "\x00\x00\x00\n\x00\x00\x00<", "<\x00\x00\x00"} {
		newPlace(t, tree{"a.xml": doc}).run("check", "a.xml").exits(2, "a.xml")
	}
}
