package corpus_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// tenArticles has something for each of three parts, and for every table of the page.
func tenArticles() tree {
	files := tree{}
	for i := range 10 {
		files[fmt.Sprintf("in/%d.xml", i)] = fmt.Sprintf(`<article><pub-date><day>%d</day><month>May</month><year>200%d</year></pub-date>
<element-citation><month>Augst</month><year>1999</year></element-citation><element-citation><month>Oct</month></element-citation></article>`, i+1, i)
	}
	return files
}

func (p *place) runPart(part string) result {
	return p.run("in", "-o", "out", "--shard", part+"/3", "--summary", "part-"+part+".json")
}

func TestMergedPartsEqualOneRun(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tenArticles())
	p.run("in", "-o", "whole", "--summary", "whole.json", "--metrics", "whole.prom", "--report", "whole.html").exits(0)
	for _, part := range []string{"0", "1", "2"} {
		p.runPart(part).exits(0)
	}
	p.run("merge", "part-2.json", "part-0.json", "part-1.json", "--summary", "job.json", "--metrics", "job.prom", "--report", "job.html").
		exits(0, "3 of 3 parts done", "10 files (10 changed)").prints("")
	timesAndParts := regexp.MustCompile(`(?m)^.*(seconds|"started"|UTC|redate_parts).*\n|^  "parts": \{[^}]*\},\n`)
	for _, form := range []string{".json", ".prom", ".html"} {
		same(t, form, timesAndParts.ReplaceAllString(p.read("job"+form), ""), timesAndParts.ReplaceAllString(p.read("whole"+form), ""))
	}
}

func TestMergeSaysWhatIsWrong(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tenArticles())
	p.runPart("0").exits(0)
	p.runPart("2").exits(0)
	p.run("merge", "-q", "part-0.json", "part-2.json", "--summary", "job.json").exits(2, "missing: 1", "--array=1").prints("1\n")
	same(t, "the job's exit code", p.summary("job.json").ExitCode, 2)
	same(t, "stdout is one summary", json.Valid([]byte(p.run("merge", "part-0.json", "--summary", "/dev/stdout").exits(2).stdout)), true)
	p.runPart("1").exits(0)
	merge := func(more ...string) result {
		return p.run(append([]string{"merge", "part-0.json", "part-1.json", "part-2.json"}, more...)...)
	}
	merge("--since", "1h", "--summary", "job.json").exits(0)
	merge("--since", "2999-01-01").exits(2, "outdated: 0-2").prints("0-2\n")
	merge("--since", "yesterday").exits(2, "--since", "such as 20h")
	merge("job.json").exits(2, "job.json: it was written by merge")
	merge("gone.json", "in").exits(2, "gone.json: no such file", "in: is a directory")
	merge("./part-1.json", "--summary", "job.json").exits(2, "./part-1.json: it is a second summary of part 1/3").prints("")
	same(t, "the job's exit code", p.summary("job.json").ExitCode, 2)
	p.run("in", "-o", "out", "--shard", "0/2", "--summary", "half.json").exits(0)
	merge("half.json").exits(2, "half.json: it is from a rewrite in 2 parts").prints("")

	first := p.read("part-0.json")
	merge("--summary", "part-0.json").exits(2, "part-0.json")
	p.run("merge", "--report", "part-0.json", "part-1.json", "part-2.json").exits(2, "would be overwritten")
	same(t, "the first part's summary", p.read("part-0.json"), first)

	p.write(tree{"part-0.json": first[:len(first)/2]})
	p.sh("for f in in/*; do echo '<a>' >$f; done")
	p.runPart("1").exits(2)
	merge().exits(2, "part-0.json: it is damaged", "missing: 0; failed: 1").prints("0-1\n")
}

// A run replaces its summary when it starts, unless it is turned away.
func TestAKilledPartIsUnfinished(t *testing.T) {
	t.Parallel()
	p := newPlace(t, tree{"a.xml": before})
	args := []string{"-o", "out.xml", "--state", "state", "--summary", "part.json"}
	p.run(append(args, "a.xml")...).exits(0)
	success := p.read("part.json")
	p.run(append(args, "a.xml", "-w")...).exits(2, "--help")
	same(t, "the summary after wrong usage", p.read("part.json"), success)
	p.command("flock", append([]string{"state", redate, "a.xml"}, args...)...).wait().exits(75)
	same(t, "the summary after exit 75", p.read("part.json"), success)

	stalled, feed, err := os.Pipe()
	must(t, err)
	defer stalled.Close()
	defer feed.Close()
	p.stdin = stalled
	part := p.start("--summary", "part.json")
	waitFor(t, "the summary to be replaced", func() bool { return p.read("part.json") != success })
	part.kill().happens()
	same(t, "the exit code in the summary", p.summary("part.json").ExitCode, 2)
	p.run("merge", "part.json").exits(2, "unfinished: 0").prints("0\n")
}

// TestArrayScript plays Slurm's part, with an sbatch that only keeps the job that it is given.
func TestArrayScript(t *testing.T) {
	t.Parallel()
	script, err := filepath.Abs("../docs/redate.sbatch")
	must(t, err)
	p := newPlace(t, tenArticles())
	p.write(tree{"bin/sbatch": "#!/bin/sh\necho \"$2\" >>submitted\n", "broken/redate": "#!/bin/sh\nkill -9 $$\n"})
	p.sh("chmod +x bin/* broken/*")
	path := p.path("bin") + ":" + filepath.Dir(redate) + ":" + os.Getenv("PATH")
	p = p.with("PATH=" + path)
	task := func(p *place, job, task int) result {
		return p.with(fmt.Sprint("SLURM_ARRAY_JOB_ID=", job), fmt.Sprint("SLURM_ARRAY_TASK_ID=", task),
			"SLURM_ARRAY_TASK_MIN=0", "SLURM_ARRAY_TASK_MAX=2", "SLURM_ARRAY_TASK_COUNT=3").command("bash", script, "3", "in", "out", "my records").wait()
	}
	merge := func() result { return p.command("bash", "-c", "redate merge 'my records'/part-*.json").wait() }
	for i := range 3 {
		task(p, 7, i).exits(0)
	}
	task(p, 7, 3).exits(2, "there is no part 3 of 3")
	merge().exits(0)

	// The next night, part 0 never starts, and part 2 dies before redate runs.
	p.sh("touch -d yesterday 'my records'/*")
	task(p, 8, 1).exits(0)
	task(p.with("PATH="+p.path("broken")+":"+path), 8, 2).exits(-1) // by a signal
	merge().exits(2, "unfinished: 0,2").prints("0,2\n")
	same(t, "merge jobs", p.read("submitted"), "--dependency=afterany:7\n--dependency=afterany:8\n")

	p.write(tree{"bin/sbatch": "#!/bin/sh\nexit 1\n"})
	task(p, 9, 0).exits(0, "cannot submit the merge job")
	same(t, "temporary files", strings.Contains(p.sh("ls 'my records'"), ".tmp"), false)
}
