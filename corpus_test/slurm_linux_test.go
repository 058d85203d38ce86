package corpus_test

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

const slurmConf = `ClusterName=test
SlurmctldHost=$H(127.0.0.1)
SlurmctldPort=16817
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$D/munge.sock
StateSaveLocation=$D/state
SlurmdSpoolDir=$D/spool-%n
SlurmctldPidFile=$D/slurmctld.pid
SlurmdPidFile=$D/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
NodeName=n1 NodeHostname=$H NodeAddr=127.0.0.1 Port=16818 CPUs=1
NodeName=n2 NodeHostname=$H NodeAddr=127.0.0.1 Port=16819 CPUs=1
PartitionName=p Nodes=n1,n2 Default=YES State=UP
`

// inOwnNetwork runs the test again in a network namespace that has only
// loopback, and reports whether this is that second run.
func inOwnNetwork(t *testing.T) bool {
	const marker = "REDATE_TEST_OWN_NETWORK"
	if os.Getenv(marker) != "" {
		newPlace(t, nil).sh("ip link set lo up; ip addr add 127.0.0.2/8 dev lo") // without a second address, no name resolves
		return true
	}
	if os.Geteuid() != 0 {
		testkit.Missing(t, "root")
	}
	again := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=8m")
	again.Env, again.SysProcAttr = append(os.Environ(), marker+"=1"), &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	if out, err := again.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return false
}

func (p *place) startSlurm() *place {
	host := strings.TrimSpace(p.sh("hostname -s"))
	p.write(tree{"slurm.conf": strings.NewReplacer("$H", host, "$D", p.dir).Replace(slurmConf)})
	p = p.with("SLURM_CONF=" + p.path("slurm.conf"))
	p.sh("mkdir state spool-n1 spool-n2; head -c 128 /dev/urandom >munge.key; chmod 600 munge.key")
	p.daemon("munged", "-F", "--force", "--origin=127.0.0.1", "--socket="+p.path("munge.sock"), "--key-file="+p.path("munge.key"),
		"--pid-file="+p.path("munge.pid"), "--seed-file="+p.path("munge.seed"))
	waitFor(p, "munge", func() bool { return p.command("munge", "-n", "-S", "munge.sock").wait().code == 0 })
	p.daemon("slurmctld", "-D")
	p.daemon("slurmd", "-D", "-N", "n1")
	p.daemon("slurmd", "-D", "-N", "n2")
	waitFor(p, "two idle nodes", func() bool { return p.command("sinfo", "-ho", "%D %t").wait().stdout == "2 idle\n" })
	return p
}

func TestSlurmArrayEqualsALocalRun(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	testkit.NeedPrograms(t, "weed", "munged", "slurmctld", "slurmd", "sbatch", "ip", "duckdb")
	if !inOwnNetwork(t) {
		return
	}
	script, err := filepath.Abs("../docs/redate.sbatch")
	must(t, err)
	s, dump := startS3(t), mixedDump(8, 20_000)
	s.write(t, "in", dump)
	s.makeBucket(t, "regular")
	p := s.place(t, dump.under("in")).startSlurm()
	p.run("in", "-o", "local", "--add-iso", "--summary", "local.json").exits(0)
	p.run("in", "-o", "part", "--shard", "1/2").exits(0)

	// Last night's job has left a success for each part.
	for _, part := range []string{"0", "1"} {
		p.sh("mkdir -p records; redate -q in -o yesterday --shard " + part + "/2 --summary records/part-" + part + "-of-2.json")
	}

	// Part 1 hangs in the upload of a file from the middle of its work, until it is killed.
	names := p.tree("part").names()
	var hung atomic.Bool
	p = s.behind(p, func(w http.ResponseWriter, r *http.Request, pass http.Handler) {
		if r.URL.Path == "/regular/"+names[len(names)/2] && r.Method == http.MethodPut && !hung.Swap(true) {
			<-t.Context().Done()
			return
		}
		pass.ServeHTTP(w, r)
	})
	array := func(tasks string) {
		p.command("sbatch", "--array="+tasks, script, "2", s3URL(t, "in"), "s3://regular", p.path("records"), "--add-iso").wait().exits(0)
	}
	drain := func() { waitFor(t, "the merge job to end", func() bool { return p.sh("squeue -h") == "" }) }
	merge := func() result { return p.run("merge", "records/part-0-of-2.json", "records/part-1-of-2.json") }
	array("0-1")
	waitFor(t, "the upload to hang", hung.Load)
	// The state is written at intervals, and the rerun below must have a file to skip. Part 1 locks the state, so a copy is read.
	waitFor(t, "part 1 to record a finished file", func() bool {
		p.sh("cp records/part-1-of-2.state copy.state")
		dryRun := p.run(s3URL(t, "in"), "-o", "s3://regular", "--add-iso", "--shard", "1/2", "--state", "copy.state", "--dry-run")
		return strings.Contains(dryRun.stderr, " skipped")
	})
	nodes := map[string]bool{}
	waitFor(t, "part 0 to end", func() bool { return p.sh("squeue -n redate -rho %K") == "1\n" })
	for node := range strings.FieldsSeq(p.sh("squeue -n redate -rho %N -t all")) {
		nodes[node] = true
	}
	same(t, "nodes at work", len(nodes), 2)
	p.sh("scancel --full --signal=ABRT $(squeue -n redate -rho %i)") // for KILL, Slurm would send TERM first
	drain()
	if done := s.treeIn(t, "regular", ""); len(done) >= len(dump) {
		t.Fatal("the kill came too late")
	}
	same(t, "the job's exit code", p.summary("records/job.json").ExitCode, 2)
	same(t, "the merge job's list", p.sh("tail -qn1 redate-*-merge.out"), "1\n")

	array(strings.TrimSpace(merge().exits(2, "unfinished: 1").stdout))
	drain()
	merge().exits(0)
	job, local := p.summary("records/job.json"), p.summary("local.json").Files
	same(t, "the job's exit code", job.ExitCode, 0)
	same(t, "the job's files", job.Files.Changed+job.Files.Unchanged+job.Files.Copied+job.Files.Skipped, local.Changed+local.Unchanged+local.Copied)
	sameTree(t, s.treeIn(t, "regular", ""), p.tree("local"))
	for i := range 2 {
		summary := p.summary(fmt.Sprintf("records/part-%d-of-2.json", i))
		same(t, "the part's summary", fmt.Sprint(summary.Shard, " ", summary.ExitCode, summary.Files.Skipped > 0), fmt.Sprintf("%d/2 0 %t", i, i == 1))
	}

	// A part that is cancelled in the queue must not pass with its earlier success.
	id := strings.TrimSpace(p.sh("sbatch --parsable --hold --array=0-1 '" + script + "' 2 in out records"))
	p.sh("scancel " + id + "_1; scontrol release " + id + "_0")
	drain()
	merge().exits(2, "unfinished: 1").prints("1\n")
	same(t, "the job's exit code", p.summary("records/job.json").ExitCode, 2)

	p.command("sbatch", "--array=0-1", script, "dates", "2", "in", "tables", "records").wait().exits(0)
	drain()
	same(t, "the dates job's exit code", p.summary("records/dates-job.json").ExitCode, 0)
	p.run("dates", "in", "-o", "whole.parquet").exits(0)
	const everyRow = "FROM '%s' ORDER BY ALL"
	same(t, "the parts' rows", p.duckdb(fmt.Sprintf(everyRow, "tables/part-*-of-2.parquet")), p.duckdb(fmt.Sprintf(everyRow, "whole.parquet")))
}
