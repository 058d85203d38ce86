package cli

import (
	"github.com/redate/redate/internal/listing"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/table"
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
	rules := &a.rules
	return []flagGroup{
		{title: "Common flags", flags: []flag{
			{"output,o", inRewrite, pathOf(&a.output), "write to the file, directory or s3:// prefix `OUT`"},
			{"in-place,w", inRewrite, switchOf(&a.inPlace), "replace each file that has something to change"},
			{"log", inRewrite, pathOf(&a.log), "append every change and finding to `FILE`, for undo"},
			{"dry-run", inRewrite, switchOf(&a.dryRun), "list what would be written, replaced and deleted, and do none of it"},
			{"output,o", inDates, pathOf(&a.output), "write to `FILE`, in the format of its extension: .csv, .jsonl or .parquet"},
			{"format", inCheck, choiceOf(&a.checkFormat, listing.CheckFormats()...), "print in this `FORM`: text (default), json, csv, sarif or github"},
			{"format", inDates, choiceOf(&a.tableFormat, table.CSV, table.JSON, table.Parquet), "the table's `FORM`: csv (default), json for JSON Lines, or parquet"},
			{"unified,u", inDiff, switchOf(&a.unified), "print a patch that git apply and patch accept"},
			{"color", inDiff, choiceOf(&a.color, "auto", "always", "never"), "`WHEN` to use colour: auto (default), always or never"},
			{"config", inAll, pathOf(&a.config), "read settings from `FILE` instead of " + projectFile},
			{"jobs,j", inRuns | inUndo, numberOf(&a.jobs, maxJobs), "use `N` workers (default: one for each core)"},
			{"quiet,q", inAll, switchOf(&a.console.Quiet), "show only errors"},
		}},
		{title: "Date rules", inProject: true, flags: []flag{
			{"keep-printed", inRuns, switchOf(&rules.KeepPrinted), "leave printed text, as in mixed-citation, as it is"},
			{"keep-in", inRuns, namesOf(&rules.KeepIn), "leave the inside of elements with these `NAMES` as it is"},
			{"add-iso", inRuns, switchOf(&rules.AddISO), "add missing iso-8601-date attributes where the DTD has them"},
			{"split-medline", inRuns, switchOf(&rules.SplitMedline), "turn <MedlineDate> into <Year> and more, where nothing is lost"},
			{"drop-placeholders", inRuns, switchOf(&rules.DropPlaceholders), "remove zero and empty days and months where the DTD allows"},
			{"date-order", inRuns, choiceOf(&rules.DateOrder, rewrite.DayFirst, rewrite.MonthFirst), "read 03/04/2021 in this `ORDER`: dmy or mdy"},
			{"lang", inRuns, languageOf(&rules.Lang), "the language `TAG` where a document has no xml:lang"},
			{"map", inRuns, pathOf(&a.mapFile), "read more month names from `FILE`, as spelling,month rows"},
			{"fixes", inRuns, pathOf(&a.fixesFile), "apply the decisions in `FILE`, a sheet from check --format csv"},
			{"keep-ranges", inRuns, switchOf(&rules.KeepRanges), "do not move ranges and seasons from <month> to <season>"},
			{"tidy-seasons", inRuns, switchOf(&rules.TidySeasons), "regularize the months that stand in <season>"},
			{"add-number", inRuns, switchOf(&rules.AddNumber), "add APA's number attribute to <month>"},
			{"recover", inRuns, switchOf(&rules.Recover), "go on past tags that do not nest"},
		}},
		{title: "Findings", inProject: true, flags: []flag{
			{"ignore", inRuns, kindsOf(&a.ignore), "neither list nor fail on findings of these `KINDS`"},
			{"audit", inRuns, switchOf(&rules.Audit), "report the problems of whole dates as findings too"},
			{"strict", inRuns &^ inDates, switchOf(&a.strict), "exit 1 if there is a finding"},
		}},
		{title: "Filters", inProject: true, flags: []flag{
			{"include", inRuns, globsOf(&a.include), "in directories, open only files that match `GLOBS`"},
			{"exclude", inRuns, globsOf(&a.exclude), "do not open files or members that match `GLOBS`"},
			{"omit", inRuns, globsOf(&a.omit), "neither open nor copy files that match `GLOBS`, named ones included"},
		}},
		{title: "Outputs", flags: []flag{
			{"delete", inRewrite, switchOf(&a.delete), "with -o, remove the outputs whose input is gone"},
			{"relative", inRewrite, switchOf(&a.relative), "keep the paths of named and listed files under OUT or DIR"},
			{"backup-dir", inRewrite, pathOf(&a.backupDir), "with -w, keep each replaced file's exact bytes under `DIR`"},
			{"compress", inRewrite, choiceOf(&a.compress, "none", "gzip", "zstd"), "the output's `CODEC`: none, gzip or zstd (default: the input's)"},
			{"level", inRewrite, numberOf(&a.level, maxLevel), "compress anew at level `N`: 1 to 9 for gzip, to 22 for zstd. Without it, gzip is patched"},
		}},
		{title: "Reports", flags: []flag{
			{"report", inRuns | inMerge, pathOf(&a.report), "write a report to `FILE` as one HTML page"},
			{"summary", inRuns | inMerge, pathOf(&a.summary), "write the counts to `FILE` as JSON"},
			{"metrics", inRuns | inMerge, pathOf(&a.metrics), "write the counts to `FILE` in Prometheus's text format"},
		}},
		{title: "Large jobs", flags: []flag{
			{"state", inRewrite, pathOf(&a.state), "remember finished inputs in `FILE`, and skip them next time"},
			{"files-from", inRuns, pathOf(&a.filesFrom), "read more paths from `FILE` (- for stdin), parted by lines or NUL"},
			{"shard", inRuns, shardOf(&a.shard), "do only part `I/N` of the inputs, counted from zero"},
		}},
		{title: "S3", flags: []flag{
			{"s3-endpoint", inRuns, textOf(&a.s3.Endpoint), "the `URL` of an S3 service other than Amazon's"},
			{"s3-profile", inRuns, textOf(&a.s3.Profile), "the AWS profile `NAME`, in place of AWS_PROFILE"},
			{"s3-instance-role", inRuns, switchOf(&a.s3.InstanceRole), "take S3 credentials from the cloud machine or container"},
			{"s3-anonymous", inRuns, switchOf(&a.s3.Anonymous), "read from S3 without credentials"},
			{"s3-requester-pays", inRuns, switchOf(&a.s3.RequesterPays), "accept the cost of reading from a requester-pays bucket"},
			{"s3-output-endpoint", inRewrite, textOf(&a.s3.OutputEndpoint), "the `URL` of the S3 service for the output alone"},
			{"s3-output-profile", inRewrite, textOf(&a.s3.OutputProfile), "the AWS profile `NAME` for the output alone"},
		}},
	}
}
