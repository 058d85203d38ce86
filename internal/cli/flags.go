package cli

import (
	"github.com/redate/redate/internal/option"
	"github.com/redate/redate/internal/output/listing"
	"github.com/redate/redate/internal/output/table"
	"github.com/redate/redate/internal/run"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/rewrite"
)

// settings holds the flags' values, wherever they came from.
type settings struct {
	output   string
	inPlace  bool
	compress string
	level    int

	relative, delete, dryRun bool
	backupDir                string

	rules              rewrite.Options
	mapFile, fixesFile string
	ignore             []rewrite.Kind
	strict             bool

	include, exclude, omit []string
	filesFrom              string
	shard                  shard
	s3                     storage.S3Options

	state, log               string
	summary, metrics, report string
	checkFormat, color       string
	tableFormat              table.Format
	unified                  bool
	jobs                     int
	config                   string // the settings file in force
}

const (
	maxJobs  = 1024
	maxLevel = 22
)

// flagTable lists every flag in the order of --help. The variables, the settings
// file, the man pages and the completions all follow from it.
func (a *app) flagTable() []flagGroup {
	return []flagGroup{
		{title: "Common flags", flags: []flag{
			{"output,o", inRewrite, option.Path(&a.output), "write to the file, directory or s3:// prefix `OUT`"},
			{"in-place,w", inRewrite, option.Switch(&a.inPlace), "replace each file that has something to change"},
			{"log", inRewrite, option.Path(&a.log), "append every change and finding to `FILE`, for undo"},
			{"dry-run", inRewrite, option.Switch(&a.dryRun), "list what would be written, replaced and deleted, and do none of it"},
			{"output,o", inDates, option.Path(&a.output), "write to `FILE`, in the format of its extension: .csv, .tsv, .jsonl or .parquet"},
			{"format", inCheck, option.Choice(&a.checkFormat, listing.CheckFormats()...), "print in this `FORM`: text (default), json, csv, sarif or github"},
			{"format", inDates, option.Choice(&a.tableFormat, table.CSV, table.TSV, table.JSON, table.Parquet), "the table's `FORM`: csv (default), tsv, json for JSON Lines, or parquet"},
			{"unified,u", inDiff, option.Switch(&a.unified), "print a patch that git apply and patch accept"},
			{"color", inDiff, option.Choice(&a.color, "auto", "always", "never"), "`WHEN` to use colour: auto (default), always or never"},
			{"config", inAll, option.Path(&a.config), "read settings from `FILE` instead of " + projectFile},
			{"jobs,j", inRuns | inUndo, option.Number(&a.jobs, maxJobs), "use `N` workers (default: one for each core)"},
			{"quiet,q", inAll, option.Switch(&a.console.Quiet), "show only errors"},
		}},
		{title: "Date rules", inProject: true, flags: append(a.ruleFlags(),
			flag{"map", inRuns, option.Path(&a.mapFile), "read more month names from `FILE`, as spelling,month rows"},
			flag{"fixes", inRuns, option.Path(&a.fixesFile), "apply the decisions in `FILE`, a sheet from check --format csv"},
		)},
		{title: "Findings", inProject: true, flags: []flag{
			{"ignore", inRuns, option.Words(&a.ignore, append([]rewrite.Kind{listing.Rewrite}, rewrite.Kinds()...)...), "neither list nor fail on findings of these `KINDS`"},
			{"strict", inRuns &^ inDates, option.Switch(&a.strict), "exit 1 if there is a finding"},
		}},
		{title: "Filters", inProject: true, flags: []flag{
			{"include", inRuns, option.Globs(&a.include), "in directories, open only files that match `GLOBS`"},
			{"exclude", inRuns, option.Globs(&a.exclude), "do not open files or members that match `GLOBS`"},
			{"omit", inRuns, option.Globs(&a.omit), "neither open nor copy files that match `GLOBS`, named ones included"},
		}},
		{title: "Outputs", flags: []flag{
			{"delete", inRewrite, option.Switch(&a.delete), "with -o, remove the outputs whose input is gone"},
			{"relative", inRewrite, option.Switch(&a.relative), "keep the paths of named and listed files under OUT or DIR"},
			{"backup-dir", inRewrite, option.Path(&a.backupDir), "with -w, keep each replaced file's exact bytes under `DIR`"},
			{"compress", inRewrite, option.Choice(&a.compress, "none", "gzip", "zstd"), "the output's `CODEC`: none, gzip or zstd (default: the input's)"},
			{"level", inRewrite, option.Number(&a.level, maxLevel), "compress anew at level `N`: 1 to 9 for gzip, to 22 for zstd. Without it, gzip is patched"},
		}},
		{title: "Reports", flags: []flag{
			{"report", inRuns | inMerge, option.Path(&a.report), "write a report to `FILE` as one HTML page"},
			{"summary", inRuns | inMerge, option.Path(&a.summary), "write the counts to `FILE` as JSON"},
			{"metrics", inRuns | inMerge, option.Path(&a.metrics), "write the counts to `FILE` in Prometheus's text format"},
		}},
		{title: "Large jobs", flags: []flag{
			{"state", inRewrite, option.Path(&a.state), "remember finished inputs in `FILE`, and skip them next time"},
			{"files-from", inRuns, option.Path(&a.filesFrom), "read more paths from `FILE` (- for stdin), parted by lines or NUL"},
			{"shard", inRuns, shardOf(&a.shard), "do only part `I/N` of the inputs, counted from zero"},
		}},
		{title: "S3", flags: []flag{
			{"s3-endpoint", inRuns, option.Text(&a.s3.Endpoint), "the `URL` of an S3 service other than Amazon's"},
			{"s3-profile", inRuns, option.Text(&a.s3.Profile), "the AWS profile `NAME`, in place of AWS_PROFILE"},
			{"s3-instance-role", inRuns, option.Switch(&a.s3.InstanceRole), "take S3 credentials from the cloud machine or container"},
			{"s3-anonymous", inRuns, option.Switch(&a.s3.Anonymous), "read from S3 without credentials"},
			{"s3-requester-pays", inRuns, option.Switch(&a.s3.RequesterPays), "accept the cost of requests to a requester-pays bucket"},
			{"s3-output-endpoint", inRewrite, option.Text(&a.s3.OutputEndpoint), "the `URL` of the S3 service for the output alone"},
			{"s3-output-profile", inRewrite, option.Text(&a.s3.OutputProfile), "the AWS profile `NAME` for the output alone"},
		}},
	}
}

func (a *app) ruleFlags() (flags []flag) {
	for _, rule := range run.RuleFlags(&a.rules) {
		flags = append(flags, flag{rule.Name, inRuns, rule.Value, rule.Usage})
	}
	return flags
}
