package cli

import (
	"github.com/redate/redate/internal/job"
	"github.com/redate/redate/internal/option"
	"github.com/redate/redate/internal/output/listing"
	"github.com/redate/redate/internal/output/table"
	"github.com/redate/redate/rewrite"
)

const maxJobs = 1024

// otherFlags is the last heading, which also has --help and --version.
const otherFlags = "Other flags"

// withoutEffect lists the flags that a command takes but does not show. They change nothing
// in its output, and are there so that one set of flags serves a rewrite and that command.
var withoutEffect = map[scope][]string{
	inDates:  {"keep-printed", "keep-in", "add-iso", "split-medline", "keep-ranges", "tidy-seasons", "add-number", "audit", "force", "ignore"},
	inVerify: {"all-rules"},
}

// flagTable lists every flag in the order of --help. The variables, the settings
// file, the man pages and the completions all follow from it.
func (a *app) flagTable() []flagGroup {
	return []flagGroup{
		{title: "Common flags", flags: []flag{
			{"output,o", inRewrite, option.Path(&a.Output), "write to the file, directory or s3:// prefix `OUT`"},
			{"in-place,w", inRewrite, option.Switch(&a.InPlace), "replace each file that has something to change"},
			{"log", inRewrite, option.Path(&a.Log), "append every change and finding to `FILE`, for undo"},
			{"output,o", inDates, option.Path(&a.Output), "write to `FILE`: .csv, .tsv, .jsonl or .parquet; or, for DIR/, one table for each input"},
			{"per-record", inDates, option.Switch(&a.PerRecord), "give one row for each article, book or chapter"},
			{"state", inRewrite | inDates, option.Path(&a.State), "remember finished inputs in `FILE`, and skip them"},
			{"format", inCheck, option.Choice(&a.Listing.Format, listing.CheckFormats()...), "print in this `FORM`: text (default), json, csv, sarif or github"},
			{"format", inDates, option.Choice(&a.TableFormat, table.CSV, table.TSV, table.JSON, table.Parquet), "the table's `FORM`: csv (default), tsv, json for JSON Lines, or parquet"},
			{"unified,u", inDiff, option.Switch(&a.Listing.Unified), "print a patch that git apply and patch accept"},
			{"color", inDiff, option.Choice(&a.color, "auto", "always", "never"), "`WHEN` to use colour: auto (default), always or never"},
			{"report", inRuns | inMerge, option.Path(&a.Report), "write a report to `FILE` as one HTML page"},
			{"quiet,q", inAll, option.Switch(&a.console.Quiet), "show only errors"},
		}},
		{title: "Date rules", inProject: true, flags: append(a.ruleFlags(),
			flag{"all-rules", inRuns | inVerify, option.Switch(&a.allRules), "the same as --add-iso --split-medline --drop-placeholders --tidy-seasons --year-in year"},
			flag{"map", inRuns | inVerify, option.Path(&a.MapFile), "read more month names from `FILE`, as spelling,month rows"},
			flag{"fixes", inRuns | inVerify, option.Path(&a.FixesFile), "apply the decisions in `FILE`, a sheet from check --format csv"},
		)},
		{title: "Findings", inProject: true, flags: []flag{
			{"ignore", inRuns, option.Words(&a.Ignore, append([]rewrite.Kind{listing.Rewrite}, rewrite.Kinds()...)...), "neither list nor fail on findings of these `KINDS`"},
			{"strict", inRuns &^ inDates, option.Switch(&a.Strict), "exit 1 if there is a finding"},
			{"strict", inVerify, option.Switch(&a.Strict), "count a file that only AFTER has as a difference"},
		}},
		{title: "Filters", inProject: true, flags: []flag{
			{"include", inRuns | inVerify, option.Globs(&a.Include), "in directories, open only files that match `GLOBS`"},
			{"exclude", inRuns, option.Globs(&a.Exclude), "do not open files or members that match `GLOBS`"},
			{"omit", inRuns | inVerify, option.Globs(&a.Omit), "neither open nor copy files that match `GLOBS`, named ones included"},
			{"only", inRuns | inVerify, option.Globs(&a.Only), "omit every file that does not match `GLOBS`"},
		}},
		{title: "Outputs", flags: []flag{
			{"dry-run", inRewrite | inDates, option.Switch(&a.DryRun), "list what would be written, replaced and deleted, and do none of it"},
			{"delete", inRewrite | inDates, option.Switch(&a.Delete), "with -o, remove the outputs whose input is gone"},
			{"relative", inRewrite | inDates, option.Switch(&a.Relative), "keep the paths of named and listed files under OUT or DIR"},
			{"backup-dir", inRewrite, option.Path(&a.BackupDir), "with -w, keep each replaced file's exact bytes under `DIR`"},
			{"compress", inRewrite, option.Choice(&a.Compress, "none", "gzip", "zstd"), "the output's `CODEC`: none, gzip or zstd (default: the input's)"},
			{"level", inRewrite, option.Number(&a.Level, job.MaxLevel), "compress anew at level `N`: 1 to 9 for gzip, to 22 for zstd. Without it, gzip is patched"},
		}},
		{title: "Reports", flags: []flag{
			{"summary", inRuns | inMerge, option.Path(&a.Summary), "write the counts to `FILE` as JSON"},
			{"metrics", inRuns | inMerge, option.Path(&a.Metrics), "write the counts to `FILE` in Prometheus's text format"},
		}},
		{title: "Large jobs", flags: []flag{
			{"jobs,j", inRuns | inUndo | inVerify, option.Number(&a.Jobs, maxJobs), "use `N` cores (default: all)"},
			{"files-from", inRuns, option.Path(&a.FilesFrom), "read more paths from `FILE` (- for stdin), separated by lines or NUL"},
			{"shard", inRuns, shardOf(&a.Split), "do only part `I/N` of the inputs, counted from zero"},
		}},
		{title: "S3", flags: []flag{
			{"s3-endpoint", inRuns | inVerify, option.Text(&a.S3.Endpoint), "the `URL` of an S3 service other than Amazon's"},
			{"s3-profile", inRuns | inVerify, option.Text(&a.S3.Profile), "the AWS profile `NAME`, in place of AWS_PROFILE"},
			{"s3-instance-role", inRuns | inVerify, option.Switch(&a.S3.InstanceRole), "take S3 credentials from the cloud machine or container"},
			{"s3-anonymous", inRuns | inVerify, option.Switch(&a.S3.Anonymous), "read from S3 without credentials"},
			{"s3-requester-pays", inRuns | inVerify, option.Switch(&a.S3.RequesterPays), "accept the cost of requests to a requester-pays bucket"},
			{"s3-output-endpoint", inRewrite | inDates | inVerify, option.Text(&a.S3.OutputEndpoint), "the `URL` of the S3 service for the output alone"},
			{"s3-output-profile", inRewrite | inDates | inVerify, option.Text(&a.S3.OutputProfile), "the AWS profile `NAME` for the output alone"},
		}},
		{title: otherFlags, flags: []flag{
			{"config", inAll, option.Path(&a.SettingsFile), "read settings from `FILE` instead of " + projectFile},
		}},
	}
}

func (a *app) ruleFlags() (flags []flag) {
	for _, rule := range job.RuleFlags(&a.Rules) {
		also := map[string]scope{"force": inUndo, "lang": inVerify, "date-order": inVerify, "month-in": inVerify, "day-in": inVerify, "year-in": inVerify, "date-in": inVerify}
		flags = append(flags, flag{rule.Name, inRuns | also[rule.Name], rule.Value, rule.Usage})
	}
	return flags
}
