package main

import (
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

// measurement is what one program did in one comparison.
type measurement struct {
	program
	own    string // its directory, $OWN
	bytes  int64  // of its input, before compression
	times  []time.Duration
	memory float64 // the peak of its largest process, in MB
	size   float64 // of its output, against its input

	pages, requests int // the most in one run: for listings, and all others
}

func (m *measurement) time() time.Duration {
	return slices.Sorted(slices.Values(m.times))[len(m.times)/2]
}
func (m *measurement) speed() float64 { return float64(m.bytes) / 1e6 / m.time().Seconds() }

// variables starts each of the program's commands.
func (m *measurement) variables() string {
	text := fmt.Sprintf("IN=%s OUT=out OWN=%s\n", m.reads.name, m.own)
	if m.binary != "" {
		text += fmt.Sprintf("hash -p %q redate\n", m.binary)
	}
	return text
}

type result struct {
	comparison
	runs   []*measurement // redate's first; none if the case cannot run here
	absent []program      // the peers that are not installed
}

// plan builds a comparison's inputs, and finds the programs that can run.
func (b *bench) plan(c comparison) result {
	r := result{comparison: c}
	if !b.has(c.needs) {
		return r
	}
	for _, in := range c.extras {
		b.build(in)
	}
	for i, p := range append([]program{c.redate}, c.peers...) {
		if !b.has(p.needs) {
			r.absent = append(r.absent, p)
			continue
		}
		if p.reads == nil {
			p.reads = &c.input
		}
		m := &measurement{program: p, own: fmt.Sprint("own/", i)}
		if c.delayed {
			m.bytes = p.reads.size()
		} else {
			m.bytes = b.build(*p.reads)
		}
		r.runs = append(r.runs, m)
	}
	return r
}

// measure runs each program once for its output, and then in turns for its time.
func (b *bench) measure(r result) {
	if len(r.runs) == 0 {
		return
	}
	if r.s3 {
		var stop func()
		b, stop = b.withS3(r.input)
		defer stop()
	} else if r.delayed {
		var stop func()
		b, stop = b.withDelayedS3(r.runs)
		defer stop()
	}
	b.shell("rm -rf out spent own")
	for i, m := range r.runs {
		b.firstRun(r.comparison, m)
		switch {
		case r.judge != nil:
			b.shell(m.variables() + "mv $OUT $OWN/out")
		case m.proof != "":
			b.shell(m.variables() + m.proof)
		case i == 0 && !m.unverified:
			b.verifyOutput(m)
		}
	}
	if r.judge != nil && len(r.runs) > 1 {
		check(r.judge(b.path(r.runs[0].own+"/out"), b.path(r.runs[1].own+"/out")))
	}
	rounds := b.rounds
	if r.heavy {
		rounds = min(rounds, 3)
	} else if r.runs[0].bytes < 1e6 {
		rounds *= 10
	}
	for range rounds {
		for _, m := range r.runs {
			if !m.slow {
				m.times = append(m.times, b.run(r.comparison, m, os.DevNull))
			}
		}
	}
	b.shell("rm -rf out spent own")
	for _, m := range r.runs {
		log.Printf("  %-36s %8.3f s %6.0f MB/s %5.0f MB at the peak", m.name, m.time().Seconds(), m.speed(), m.memory)
		if r.delayed {
			log.Printf("  %-36s %8d pages of listings, %d other requests", "", m.pages, m.requests)
		}
	}
}

// firstRun leaves the program's output in $OUT. It is timed only for a slow program.
func (b *bench) firstRun(c comparison, m *measurement) {
	b.shell(m.variables() + "mkdir -p $OWN\n" + m.setup)
	took := b.run(c, m, "out")
	if c.delayed {
		b.saveOutputBucket()
	}
	if m.slow {
		m.times = append(m.times, took)
	}
}

// verifyOutput measures what the program has just written, and holds it to the oracle.
func (b *bench) verifyOutput(m *measurement) {
	if m.collect != "" {
		b.shell(m.variables() + "rm $OUT\n" + m.collect)
	}
	m.size = float64(sizeOf(b.path("out"))) / float64(sizeOf(b.path(m.reads.name)))
	m.reads.verify(b.path("out"))
}

// clearOutput empties the last output and does not delete it: ext4 can be slow to make files where many have just gone.
const clearOutput = `if [ -e out ]; then find out -type f -exec truncate -s0 {} +; mkdir -p spent; mv out "$(mktemp -dp spent)"; fi`

func (b *bench) run(c comparison, m *measurement, stdout string) time.Duration {
	b.shell(m.variables() + clearOutput + "\n" + m.prepare + "\nsync -f .")
	if strings.Contains(m.command, "$OUT") {
		stdout = os.DevNull
	}
	if c.delayed {
		return b.timeRequests(c, m, stdout)
	}
	took := b.time(c, m, m.command, stdout)
	if m.overhead != "" {
		took -= b.time(c, m, m.overhead, os.DevNull)
	}
	return took
}

// time runs one of a program's commands, and notes its memory.
func (b *bench) time(c comparison, m *measurement, command, stdout string) time.Duration {
	// The shell takes the time, so that its own start does not count.
	script := m.variables() + fmt.Sprintf("from=$EPOCHREALTIME; { %s; } >%s; code=$?; echo $code $from $EPOCHREALTIME", command, stdout)
	if c.capped {
		script = fmt.Sprintf("ulimit -d %.0f; %s", c.maxMemory*1e6/1024, script)
	}
	args := []string{"-f", "%M", "-o", "memory", "bash", "-c", script}
	if c.oneCore || m.oneCore {
		args = slices.Insert(args, 4, "taskset", "-c", "0")
	}
	var stderr strings.Builder
	run := b.command("time", args...)
	run.Stderr = &stderr
	said, err := run.Output()
	check(err)
	var code int
	var from, to float64
	if _, err := fmt.Sscan(string(said), &code, &from, &to); err != nil || code != m.exit {
		check(fmt.Errorf("%s, %s: exit %d\n%.2000s", m.name, command, code, stderr.String()))
	}
	peak, err := os.ReadFile(b.path("memory"))
	check(err)
	kibibytes, err := strconv.ParseFloat(strings.TrimSpace(string(peak)), 64)
	check(err)
	m.memory = max(m.memory, kibibytes*1024/1e6)
	if c.byCPU {
		return run.ProcessState.UserTime() + run.ProcessState.SystemTime()
	}
	return time.Duration((to - from) * float64(time.Second))
}
