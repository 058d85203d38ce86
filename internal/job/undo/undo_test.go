package undo

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/records/changelog"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/worker"
)

const (
	original = "<date><day>2</day><month>May</month><x/><day>x</day></date>"
	regular  = "<date><day>02</day><month>05</month><x/><day>x</day></date>"
	path     = "/a.xml"
)

// through gives a text to a job's Edit, and returns it with the edits applied.
func through(t testing.TB, text string, do func(container.Document) error) (string, error) {
	var out strings.Builder
	splicer := edit.NewSplicer(&out, strings.NewReader(text))
	defer splicer.Close()
	if err := do(container.Document{Src: splicer, Edits: splicer}); err != nil {
		return text, err
	}
	_, err := io.Copy(io.Discard, splicer)
	testkit.Must(t, err)
	testkit.Must(t, splicer.Finish())
	return out.String(), nil
}

// logged rewrites a text as a run with --log does.
func logged(t testing.TB, log, text string, options rewrite.Options) string {
	l, err := changelog.Open(destination.Record{Name: log, Path: log, Local: new(local.Store)}, changelog.Run{})
	testkit.Must(t, err)
	s := event.NewSpool(l.Record(changelog.Input{Path: path, InPlace: true}))
	defer s.Close()
	text, err = through(t, text, func(doc container.Document) error {
		s.Add(&event.Event{Kind: event.Opened, Document: &doc})
		options.OnChange = func(c rewrite.Change) {
			s.Add(&event.Event{Kind: event.Change, Change: c})
			testkit.Must(t, doc.Edits.Edit(edit.Edit{Offset: c.Splice.Offset, Len: int64(len(c.Splice.Old)), New: c.Splice.New}))
		}
		options.OnFinding = func(f rewrite.Finding) { s.Add(&event.Event{Kind: event.Finding, Finding: f}) }
		_, err := rewrite.Copy(nil, doc.Src, options)
		return err
	})
	s.Add(&event.Event{Kind: event.Judged})
	testkit.Must(t, errors.Join(err, s.Commit(nil), l.Close()))
	return text
}

// undone returns what a log makes of a text.
func undone(t testing.TB, o Options, text string) (string, error) {
	u, err := Open(o, new(local.Store), nil)
	if err != nil {
		return text, err
	}
	defer u.Close()
	return through(t, text, u.Begin(worker.Input{Name: path}).(*job).Edit)
}

func sampleLog(t testing.TB) string {
	log := filepath.Join(t.TempDir(), "log")
	logged(t, log, original, rewrite.Options{})
	text, err := os.ReadFile(log)
	testkit.Must(t, err)
	return string(text)
}

func logWith(t testing.TB, text string) Options {
	log := filepath.Join(t.TempDir(), "log")
	testkit.Must(t, os.WriteFile(log, []byte(text), 0o600))
	return Options{Log: log}
}

func TestALogCutAnywhereCanBeAppendedTo(t *testing.T) {
	log := sampleLog(t)
	for cut := range len(log) {
		if got, err := undone(t, logWith(t, log[:cut]+"\n"+log), regular); got != original {
			t.Fatalf("after %q: %s (%v)", log[:cut], got, err)
		}
		u, err := Open(logWith(t, log[:cut]), new(local.Store), nil)
		testkit.Must(t, err)
		u.Close()
		if want := cut > 0 && cut < len(log)-1; u.EndsMidway != want {
			t.Fatalf("%q ends midway: %v", log[:cut], u.EndsMidway)
		}
	}
}

// FuzzUndo holds that no damage to a log makes undo write anything but the original.
func FuzzUndo(f *testing.F) {
	log := sampleLog(f)
	for _, damage := range [][2]string{{"", ""}, {`"May"`, `"Mai"`}, {`"offset":`, `"offset":-`}, {`"n":1`, `"n":2`}, {"\n", ""}} {
		f.Add(strings.Replace(log, damage[0], damage[1], 1))
	}
	f.Fuzz(func(t *testing.T, log string) {
		if got, _ := undone(t, logWith(t, log), regular); got != original && got != regular {
			t.Errorf("undo wrote %q", got)
		}
	})
}

func TestOneRuleAndThenTheRest(t *testing.T) {
	o := logWith(t, "")
	text := logged(t, o.Log, "<date><day>2</day><month>5 </month><year>2003</year></date>", rewrite.Options{})
	text = logged(t, o.Log, text, rewrite.Options{AddISO: true})
	for _, step := range []struct {
		rule rewrite.Rule
		want string
	}{
		{rewrite.RuleMonth, `<date iso-8601-date="2003-05-02"><day>02</day><month>5 </month><year>2003</year></date>`},
		{rewrite.RuleMonth, `<date iso-8601-date="2003-05-02"><day>02</day><month>5 </month><year>2003</year></date>`},
		{rewrite.RuleAddISO, `<date><day>02</day><month>5 </month><year>2003</year></date>`},
		{rewrite.RuleDay, `<date><day>2</day><month>5 </month><year>2003</year></date>`},
	} {
		var err error
		o.Rules = []rewrite.Rule{step.rule}
		text, err = undone(t, o, text)
		if err != nil || text != step.want {
			t.Fatalf("%s: got %s (%v)", step.rule, text, err)
		}
	}
}

func TestARuleLeavesNothingInSilence(t *testing.T) {
	const form = "<r><date%s><day>%s</day><month>%s</month><year>2003</year></date><citation><month>%s</month></citation></r>"
	const iso = ` iso-8601-date="2003-05-02"`
	first := fmt.Sprintf(form, "", "2", "May", "June")
	type step func(log, text string) string
	run := func(o rewrite.Options) step {
		return func(log, text string) string { return logged(t, log, text, o) }
	}
	undo := func(rules ...rewrite.Rule) step {
		return func(log, text string) string {
			text, err := undone(t, Options{Log: log, Rules: rules}, text)
			testkit.Must(t, err)
			return text
		}
	}
	plain, keepPrinted, addISO := run(rewrite.Options{}), run(rewrite.Options{KeepPrinted: true}), run(rewrite.Options{AddISO: true})
	for name, c := range map[string]struct {
		history []step
		want    string // empty if the document is refused
	}{
		"two chains have the rule": {
			[]step{keepPrinted, run(rewrite.Options{KeepPrinted: true, AddISO: true}), undo(rewrite.RuleAddISO), plain},
			fmt.Sprintf(form, "", "02", "May", "June"),
		},
		"all is undone":                 {[]step{plain, undo(rewrite.RuleMonth), plain, undo()}, first},
		"the older chain is undone":     {[]step{plain, undo(), addISO}, fmt.Sprintf(form, iso, "02", "May", "June")},
		"the older chain is built upon": {[]step{keepPrinted, undo(rewrite.RuleDay), addISO}, ""},
	} {
		o, text := logWith(t, ""), first
		for _, step := range c.history {
			text = step(o.Log, text)
		}
		got, err := undone(t, Options{Log: o.Log, Rules: []rewrite.Rule{rewrite.RuleMonth}}, text)
		if c.want == "" && !errors.Is(err, errEntangled) || c.want != "" && (got != c.want || err != nil) {
			t.Errorf("%s: got %s (%v)", name, got, err)
		}
		if rest := undo()(o.Log, got); rest != first {
			t.Errorf("%s: the rest gives %s", name, rest)
		}
	}
}

func TestARuleAfterAnEditBetweenRuns(t *testing.T) {
	o := logWith(t, "")
	const added = "<month>June</month>"
	text := logged(t, o.Log, logged(t, o.Log, original, rewrite.Options{})+added, rewrite.Options{})
	o.Rules = []rewrite.Rule{rewrite.RuleMonth}
	u, err := Open(o, new(local.Store), nil)
	testkit.Must(t, err)
	defer u.Close()
	j := u.Begin(worker.Input{Name: path}).(*job)
	if got, err := through(t, text, j.Edit); got != regular+added || err != nil || j.current.complaint != errPartly {
		t.Errorf("got %s (%v, %v)", got, err, j.current.complaint)
	}
}

func TestLogsJoinedOutOfOrderAreRefused(t *testing.T) {
	first, second := logWith(t, "").Log, logWith(t, "").Log
	text := logged(t, first, "<date><month>May</month><year>2003</year></date>", rewrite.Options{})
	text = logged(t, second, text, rewrite.Options{AddISO: true})
	var joined []byte
	for _, name := range []string{second, first} {
		log, err := os.ReadFile(name)
		testkit.Must(t, err)
		joined = append(joined, log...)
	}
	for _, rules := range [][]rewrite.Rule{nil, {rewrite.RuleMonth}} {
		o := logWith(t, string(joined))
		o.Rules = rules
		if got, err := undone(t, o, text); !errors.Is(err, errOrder) {
			t.Errorf("rules %v: got %s (%v)", rules, got, err)
		}
	}
}

// TestAnyHistoryIsUndone mixes runs with undos of single rules, and then takes all back.
func TestAnyHistoryIsUndone(t *testing.T) {
	partial := 0
	for seed := range 150 {
		r, o := testkit.Seeded(seed), logWith(t, "")
		first := testkit.Document(r)
		text := first
		for range 2 + r.IntN(4) {
			on := func() bool { return r.IntN(2) == 0 }
			text = logged(t, o.Log, text, rewrite.Options{AddISO: on(), AddNumber: on(), TidySeasons: on(), KeepPrinted: on(), KeepRanges: on(), DropPlaceholders: on()})
			for on() {
				one := Options{Log: o.Log, Rules: []rewrite.Rule{rewrite.Rules()[r.IntN(len(rewrite.Rules()))]}}
				less, err := undone(t, one, text)
				if err != nil && !errors.Is(err, errEntangled) {
					t.Fatalf("seed %d, %s: %v", seed, one.Rules, err)
				}
				if less != text {
					text = less
					partial++
				}
			}
		}
		if got, err := undone(t, o, text); got != first || err != nil {
			t.Fatalf("seed %d (%v)\n got %s\nwant %s", seed, err, got, first)
		}
	}
	if partial < 50 {
		t.Errorf("only %d undos of one rule did anything", partial)
	}
}

func TestEachFileComesOnceAndInOrder(t *testing.T) {
	const line = `{"version":1,"type":"document","path":%q,"member":%q,"in_place":true}` + "\n"
	for _, n := range []int{3, filesAtOnce + 3} {
		var log []byte
		var want []string
		for i := range n {
			want = append(want, fmt.Sprint("/", i, ".tar"))
			log = fmt.Appendf(fmt.Appendf(log, line, want[i], "a.xml"), line, want[i], "b.xml")
		}
		u, err := Open(logWith(t, string(log)), new(local.Store), nil)
		testkit.Must(t, err)
		var config worker.Config
		err = u.Configure(&config)
		testkit.Must(t, err)
		got := config.Paths
		if config.Listed != nil {
			for path, err := range config.Listed {
				testkit.Must(t, err)
				got = append(got, path)
			}
		}
		u.Close()
		if !slices.Equal(got, want) {
			t.Errorf("got %d files, from %v on; want %d", len(got), got[:min(3, len(got))], n)
		}
	}
}

func TestOneStepMakesNoSecondCopyOfTheText(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	logged(t, log, original, rewrite.Options{})
	u, err := Open(Options{Log: log}, new(local.Store), nil)
	testkit.Must(t, err)
	defer u.Close()
	rewriting := u.Begin(worker.Input{Name: path}).(*job).visit("")[0]
	entry, err := u.history.Document(rewriting)
	testkit.Must(t, err)

	// A write to the second copy would fail.
	d := documents.New().(*document)
	d.history, d.scratch = u.history, spool.Buffer{Dir: filepath.Join(t.TempDir(), "missing")}
	got, err := through(t, regular, func(doc container.Document) error {
		return errors.Join(d.read(doc.Src), d.restore(chainsOf([]link{{rewriting, entry}})), d.send(doc.Edits))
	})
	if got != original || err != nil {
		t.Errorf("the text is %s (%v), want %s", got, err, original)
	}
}
