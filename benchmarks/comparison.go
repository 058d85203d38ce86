package main

import "time"

// comparison is one input, with redate and its peers.
type comparison struct {
	name     string
	material string // the column of the table; "" for a case that has only one input
	input    input
	extras   []input // other files that the commands read
	redate   program
	peers    []program

	needs   string // a command that succeeds where the case can run
	s3      bool   // the input is in a bucket of SeaweedFS too
	delayed bool   // the input is not on disk, but in a bucket that answers after a delay
	oneCore bool
	byCPU   bool // the time is that of all cores, in the program and in the kernel
	heavy   bool // three rounds are enough
	charted bool
	// judge checks redate's output against the first peer's, where the oracle cannot.
	judge func(own, peer string) error

	maxMemory float64       // in MB
	capped    bool          // the kernel enforces maxMemory too
	maxSize   float64       // the output against the input, which gzip -6 has made
	objects   int           // how many redate must read or write, with one request each
	maxTime   time.Duration // of redate's run
}

// title is the name by which -only chooses the comparison.
func (c comparison) title() string {
	if c.material == "" {
		return c.name
	}
	return c.name + ", " + c.material
}

// program is a shell command. It reads $IN, and writes to stdout, or to $OUT if it
// names it. What it keeps between its runs goes into the directory $OWN.
type program struct {
	name, command string
	needs         string // a command that succeeds where the program is installed
	setup         string // a command that runs once before, untimed
	prepare       string // a command that runs before each run, untimed
	collect       string // a command that brings the output to $OUT
	overhead      string // a command whose time is taken off the program's
	reads         *input // in place of the comparison's
	binary        string // another build, which "redate" in the commands stands for
	slow          bool   // it runs only once
	exit          int
	unverified    bool   // its output is not a rewrite of its input
	proof         string // a command that judges $OUT, where the oracle cannot
	oneCore       bool   // unlike the comparison's other programs
	sameText      bool   // its input is redate's in another encoding or with other names, so times are compared and not speeds
	skips         bool   // it does not read its input, so it has no speed in MB/s

	target  float64 // the least that redate's speed divided by this one's may be
	most    float64 // in place of target: the most that redate's time divided by this one's may be
	isTenth bool    // it is redate on a tenth of the input, and needs about as much memory
}

func redate(command string) program { return program{name: "redate", command: command} }

// builtAs is the same command, run by another build of redate.
func (p program) builtAs(binary string) program {
	p.name, p.binary, p.target = "the baseline", binary, 1
	return p
}

// onTenth is the same command on a tenth of the input. Its speed and memory must be about the same.
func (p program) onTenth(in input) program {
	p.name, p.reads, p.isTenth, p.target = "itself on a tenth", &in, true, 0.7
	return p
}
