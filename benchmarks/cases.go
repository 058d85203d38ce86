package main

import "time"

const sed = "sed -E -f peers/dates.sed"

var (
	filterRun  = redate("redate -q $IN")
	mirrorRun  = redate("redate -q $IN -o $OUT")
	datesRun   = redate("redate dates -q $IN")
	recordsRun = redate("redate dates -q --per-record $IN")
	igzip      = program{name: "igzip -dc, the limit", command: "igzip -dc $IN", needs: "igzip -V"}
)

func cases(c corpus, large bool) (all []comparison) {
	for _, m := range []*material{c.jats, c.medline, c.pubmed} {
		list := everydayCases(m)
		if m != c.medline {
			list = append(list, verifyCases(m)...)
		}
		if large {
			list = append(list, largeCasesOf(m)...)
		}
		for _, each := range list {
			each.material, each.maxMemory = m.name, 100
			all = append(all, each)
		}
	}
	all = append(all, otherCodecs(c.jats)...)
	all = append(all, manyFilesCases(c.jats)...)
	all = append(all, utf16Case(c.jats), readerCase(c.medline), looseArticles(c.jats), fixesCase(c.medline), s3Case(c.medline), comparison{
		name: "Start-up", input: longText(0, ".xml"), redate: filterRun, maxTime: 10 * time.Millisecond,
		peers: []program{{name: "sed", command: sed + " $IN"}},
	})
	if large {
		all = append(all, largeCases(c)...)
	}
	return all
}

// everydayCases run on each material.
func everydayCases(m *material) []comparison {
	const sameSize = 1.005
	plain, shard := oneSet(m, ".xml", 1), oneSet(m, ".xml.gz", 1)
	pgzip := program{name: "pgzip level 6, no XML work", command: "$PEER recompress $IN", target: 0.85, slow: true}
	pgzipAll := pgzip
	pgzipAll.command += " $OUT"
	inPlace := program{name: "redate", command: "redate -qw $OUT", prepare: "cp $IN $OUT; rm -f $OWN/log"}
	logging, unlogged := inPlace, inPlace
	logging.command, unlogged.name, unlogged.most = "redate -qw --log $OWN/log $OUT", "-w alone", 1.15
	reading := igzip
	reading.most = map[string]float64{"JATS": 1.4, "MEDLINE": 1.5, "PubMed": 2.2}[m.name]
	allOptions := program{name: "redate", command: "redate -q --add-iso --split-medline --drop-placeholders $IN", proof: "redate verify -q $IN $OUT"}
	// The proof also fails if a month is left to rewrite, or if there is none.
	naming := program{name: "redate", command: "redate -q --month-in PubMonth $IN",
		proof: "redate verify -q --month-in PubMonth $IN $OUT; redate diff -q --month-in PubMonth $OUT; zgrep -q '<PubMonth>05<' $OUT"}
	bare := func(most float64) []program {
		return []program{{name: "the bare filter", command: filterRun.command, most: most}}
	}
	unjudgedDates := datesRun
	unjudgedDates.unverified = true // "dates to CSV" judges it
	pipeline := program{name: "pigz, sed, pigz", command: "pigz -dc $IN | " + sed + " | pigz -6", needs: "pigz -V", target: 8, slow: true}
	checking := program{name: "redate", command: "redate check -q $IN", exit: 1, unverified: true}
	const hasLXML = "$PYTHON -c 'import lxml'"
	return []comparison{
		{name: "One gzip shard on one core", input: shard, redate: filterRun, oneCore: true, byCPU: true, charted: true, peers: []program{reading, pipeline}},
		{name: "Plain XML on one core", input: plain, redate: filterRun, oneCore: true, charted: true, peers: []program{
			{name: "sed", command: sed + " $IN", target: 2.5},
			{name: "xmlwf, parsing only", command: `[ -z "$(xmlwf $IN)" ]`, needs: "xmlwf -v", slow: true},
			{name: "lxml", command: "$PYTHON peers/dates.py $IN", needs: hasLXML, slow: true},
			{name: "xml.Decoder to xml.Encoder", command: "$PEER loop $IN", target: 15, slow: true},
			{name: "xsltproc", command: "xsltproc --huge peers/dates.xsl $IN", needs: "xsltproc --version", slow: true},
		}},
		{name: "One gzip shard", input: shard, redate: filterRun, maxSize: sameSize, charted: true, peers: []program{
			igzip, pgzip, pipeline, {name: "itself on one core", command: filterRun.command, oneCore: true, target: 1.4},
		}},
		{name: "One .tar.gz", input: archive(m), redate: filterRun, maxSize: sameSize, peers: []program{pgzip}},
		{name: "25 shards", input: shards(m), redate: mirrorRun, maxSize: sameSize, peers: []program{pgzipAll}},
		{name: "-w on a gzip shard", input: shard, redate: inPlace, maxSize: sameSize},
		{name: "-w --log on a gzip shard", input: shard, redate: logging, byCPU: true, peers: []program{unlogged}},
		{name: "--add-iso, --split-medline and --drop-placeholders", input: shard, redate: allOptions, byCPU: true, peers: bare(1.25)},
		{name: "--month-in on a gzip shard", input: withOwnMonths(shard), redate: naming, byCPU: true, peers: []program{
			{name: "the bare filter, with the usual names", command: filterRun.command, reads: &shard, sameText: true, most: 1.25},
		}},
		{name: "dates on a gzip shard", input: shard, redate: unjudgedDates, byCPU: true, peers: bare(1.4)},
		{name: "check on a gzip shard", input: shard, redate: checking, peers: []program{
			igzip, {name: "Go's gzip reader alone", command: "$PEER decompress $IN", target: 0.8},
		}},
		{name: "dates to CSV", input: plain, redate: datesRun, judge: sameDates, peers: []program{
			{name: "lxml iterparse", command: "$PYTHON peers/table.py $IN", needs: hasLXML, target: 10},
		}},
		{name: "dates --per-record to CSV", input: plain, redate: recordsRun, judge: sameRecords, peers: []program{
			{name: "lxml iterparse", command: "$PYTHON peers/records.py $IN", needs: hasLXML, target: 10},
		}},
	}
}

func otherCodecs(m *material) []comparison {
	unpack := program{name: "redate", command: "redate -q --compress none $IN"}
	return []comparison{
		{name: "One zstd shard", input: oneSet(m, ".xml.zst", 1), needs: "zstd -V", redate: filterRun, maxMemory: 100, peers: []program{
			{name: "zstd, sed, zstd", command: "zstd -dc $IN | " + sed + " | zstd -3", target: 1.4},
		}},
		{name: "One xz shard", input: oneSet(m, ".xml.xz", 1), needs: "xz -V", redate: unpack, maxMemory: 100, heavy: true, peers: []program{
			{name: "xz -dc, which only reads", command: "xz -dc $IN", most: 2},
		}},
	}
}

func utf16Case(m *material) comparison {
	plain := oneSet(m, ".xml", 1)
	return comparison{name: "UTF-16", input: inUTF16(plain), redate: filterRun, byCPU: true, heavy: true, maxMemory: 100, peers: []program{
		{name: "the same text in UTF-8", command: filterRun.command, reads: &plain, sameText: true, most: 3},
	}}
}

// readerCase times the library, so a baseline binary has no part in it.
func readerCase(records *material) comparison {
	return comparison{name: "NewReader on 5 KB, 20,000 times", input: onePiece(records, 5000), redate: redate("$PEER reader $IN"), heavy: true, peers: []program{
		{name: "Copy", command: "$PEER copy $IN", most: 3},
	}}
}

func looseArticles(m *material) comparison {
	return comparison{name: "5,000 loose articles", input: loose(m, 5000), redate: mirrorRun, maxMemory: 100, peers: []program{
		{name: "cp -r, sync", command: "cp -r $IN $OUT; sync -f $OUT", most: 1.1},
	}}
}

// fixesCase has a finding in each of 20,000 documents. The sheet's other rows are for other deliveries.
func fixesCase(records *material) comparison {
	delivery, empty := misspelt(records, 20_000), longText(0, ".xml")
	sheet := fixesSheet(delivery, 20_000, 100_000)
	fixing := redate("redate -q --fixes " + sheet.name + " $IN")
	fixing.overhead = "redate -q --fixes " + sheet.name + " " + empty.name
	plain := program{name: "no sheet", command: filterRun.command, overhead: "redate -q " + empty.name, target: 1 / 1.1}
	return comparison{name: "--fixes with 100,000 rows, less reading them", input: delivery, extras: []input{sheet, empty},
		redate: fixing, peers: []program{plain}}
}

func s3Case(m *material) comparison {
	run := redate("redate -q s3://" + bucket + "/$IN/ -o s3://" + bucket + "/$OWN/")
	run.collect = "$PEER fetch $OWN $IN $OUT"
	return comparison{name: "25 shards, SeaweedFS to SeaweedFS", input: shards(m), needs: "command -v weed", s3: true,
		redate: run, maxMemory: 150}
}
