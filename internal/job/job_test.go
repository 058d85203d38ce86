package job

import (
	"crypto/md5"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/output/listing"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
)

const before, after = "<d><day>2</day></d>", "<d><day>02</day></d>"

// do runs a job, and returns its account and the text of its events.
func do(t *testing.T, c Config) (*report.Run, string) {
	t.Helper()
	var told []string
	c.Sink = func(e *event.Event) {
		told = append(told, strings.TrimSpace(fmt.Sprint(filepath.Base(e.Path), " ", e.Notice.Kind, e.Change.New, e.Date.Text)))
	}
	r, err := OpenRewrite(t.Context(), c)
	testkit.Must(t, err)
	defer r.Close()
	_ = r.Run(t.Context())
	return r.Account, strings.Join(told, ", ")
}

func inPlace(dir string) (c Config) {
	c.Command, c.Paths, c.InPlace, c.Jobs = report.Rewrite, []string{dir}, true, 1
	return c
}

func TestAConfigurationThatCannotWorkIsRefused(t *testing.T) {
	for phrase, spoil := range map[string]func(*Config){
		"at least one job":  func(c *Config) { c.Jobs = -1 },
		"no standard input": func(c *Config) { c.Paths = []string{"-"} },
		"--level":           func(c *Config) { c.Level = -1 },
		"--compress":        func(c *Config) { c.Compress = "xz" },
		"--shard":           func(c *Config) { c.Split = destination.Split{Part: 2, Parts: 2} },
		"not a valid glob":  func(c *Config) { c.Include = []string{"["} },
		"--state needs":     func(c *Config) { c.InPlace, c.State = false, "state" },
		"--delete needs":    func(c *Config) { c.Delete = true },
	} {
		c := inPlace(t.TempDir())
		spoil(&c)
		if _, err := OpenRewrite(t.Context(), c); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
}

func TestWhatRaisesTheExitCode(t *testing.T) {
	for _, c := range []struct {
		command         report.Command
		format          string
		change, finding int
	}{{report.Check, "text", 1, 1}, {report.Check, "csv", 1, 1}, {report.Diff, "", 1, 0}, {report.Dates, "", 0, 0}} {
		for text, want := range map[string]int{"<day>2</day>": c.change, "<day>x</day>": c.finding, "<day>02</day>": 0, "<day>": 2} {
			config := Config{Command: c.command, Stdout: io.Discard, Listing: listing.Options{Format: c.format}}
			config.Paths = []string{testkit.Files{"a.xml": text}.Write(t)}
			account, _ := do(t, config)
			testkit.Same(t, fmt.Sprint(c, text), account.ExitCode, want)
		}
	}
}

func TestADryRunWritesNothingAndTellsEachStep(t *testing.T) {
	files := testkit.Files{"a.xml": before, "a.xml.md5": fmt.Sprintf("%x", md5.Sum([]byte(before))), "b.xml": after}
	dir, records := files.Write(t), t.TempDir()
	c := inPlace(dir)
	c.DryRun, c.BackupDir, c.Log, c.State, c.Summary = true, records+"/kept", records+"/log", records+"/state", records+"/summary"
	_, told := do(t, c)
	testkit.Same(t, "events", told, "a.xml would write, a.xml.md5 would write, a.xml would replace, a.xml.md5 would replace, a.xml.md5 checksums replaced")
	files.AreIn(t, dir)
	testkit.Files{}.AreIn(t, records)
}

// Whichever write fails, the log, the sink and the account tell of a change only if the file has it.
func TestOnlyWhatHappenedIsTold(t *testing.T) {
	for step := int64(1); ; step++ {
		dir, store := testkit.Files{"a.xml": before}.Write(t), &testkit.Faulty{Store: new(local.Store), FailAt: step}
		c := inPlace(dir)
		c.Stores.Local, c.Log, c.Deliver = store, filepath.Join(t.TempDir(), "log"), []event.Kind{event.Change}
		account, told := do(t, c)
		log, _ := os.ReadFile(c.Log)
		isChanged := testkit.ReadFiles(dir)["a.xml"] == after
		testkit.Same(t, fmt.Sprint("step ", step), [3]bool{len(log) > 0, strings.Contains(told, "02"), account.Changed == 1}, [3]bool{isChanged, isChanged, isChanged})
		if !isChanged {
			testkit.Same(t, "the exit code", account.ExitCode, ExitFailed)
		}
		if !store.HasFailed() {
			return
		}
	}
}

func TestACarriedOverDocumentKeepsItsDatesOnlyIfItHasNoFault(t *testing.T) {
	signed := "<a>" + before + strings.Repeat(" ", 3<<20) + `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/></a>`
	c := inPlace(testkit.Files{"broken.xml": before + "<b>", "signed.xml": signed}.Write(t))
	c.Deliver = []event.Kind{event.Change, event.Date}
	_, told := do(t, c)
	testkit.Same(t, "events", told, "broken.xml, signed.xml 2, signed.xml held")
}
