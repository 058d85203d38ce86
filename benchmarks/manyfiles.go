package main

import "fmt"

const (
	source = "s3://" + bucket + "/$IN/"
	// rcloneCopy makes one request for each object that it reads, and one for each that it writes.
	rcloneCopy = "rclone copy -q --transfers 64 --fast-list --s3-no-head-object --use-server-modtime --s3-no-head --s3-no-check-bucket from:" + bucket + "/$IN/ "
)

var bucketToDisk = redate("redate -q " + source + " -o $OUT")

// manyFilesCases run on trees in PMC's layout.
func manyFilesCases(articles *material) []comparison {
	all := append(bucketCases(pmcTree(articles, 750)), requestCases(pmcTree(articles, 100))...)
	return append(append(all, listingCase(200_000)), folderCases(articles)...)
}

func bucketCases(tree input) []comparison {
	rclone := func(name, to string, most float64) program {
		return program{name: name, command: rcloneCopy + to, needs: "rclone version", most: most,
			proof: fmt.Sprintf(`[ "$(find $OUT -type f | wc -l)" = %d ]`, tree.files)}
	}
	// Without a HEAD rclone takes such a copy to be empty, so it must compare neither sizes nor checksums.
	serverSide := rclone("rclone's copy on the server", "from:"+outputBucket+" --ignore-size --ignore-checksum", 0)
	serverSide.slow = true
	return []comparison{
		{name: "Bucket to disk", input: tree, delayed: true, heavy: true, redate: bucketToDisk, maxMemory: 150, objects: tree.files,
			peers: []program{rclone("rclone", "$OUT", 1)}},
		// Between two remotes the bytes pass through rclone, as they must through redate.
		{name: "Bucket to bucket", input: tree, delayed: true, heavy: true, maxMemory: 150, objects: 2 * tree.files,
			redate: redate("redate -q " + source + " -o s3://" + outputBucket + "/"),
			peers:  []program{rclone("rclone", "to:"+outputBucket, 1), serverSide}},
	}
}

// requestCases count the requests of the commands that only read. bucketCases count a mirror's.
func requestCases(tree input) []comparison {
	asOnDisk := func(command string, exit int) program {
		return program{name: "redate", command: command + source, exit: exit, slow: true,
			proof: `[ -s $OUT ]; sed 's|s3://` + bucket + `/||' $OUT | cmp - <(` + command + "$IN)"}
	}
	const mirror = "s3://mirror/"
	verify := program{name: "redate", command: "redate verify -q " + source + " " + mirror, setup: "redate -q $IN -o " + mirror, slow: true, unverified: true}
	counted := func(name string, run program, objects int) comparison {
		return comparison{name: name, input: tree, extras: []input{tree}, delayed: true, redate: run, objects: objects, maxMemory: 150}
	}
	documents := tree.files / len(pmcFiles)
	return []comparison{
		counted("check on a bucket", asOnDisk("redate check -q ", 1), documents),
		counted("dates on a bucket", asOnDisk("redate dates -q ", 0), documents),
		counted("verify on two buckets", verify, 2*tree.files),
	}
}

func listingCase(keys int) comparison {
	listing := program{name: "redate", command: "redate check -q " + source, skips: true, proof: "[ ! -s $OUT ]"}
	return comparison{name: "Listing 200,000 keys", input: pmcKeys(keys), delayed: true, heavy: true, redate: listing, maxMemory: 150, peers: []program{
		{name: "one page after another", command: "$PEER list $IN/", proof: fmt.Sprintf(`[ "$(wc -l <$OUT)" = %d ]`, keys), most: 0.3, slow: true},
	}}
}

func folderCases(articles *material) []comparison {
	tree := pmcTree(articles, 4000)
	const mirror, rsync = "redate -q --state $OWN/state --delete $IN -o $OWN/tree", "rsync -a --delete $IN/ $OWN/tree/"
	night := program{name: "redate", command: mirror, setup: mirror, collect: "ln -s $OWN/tree $OUT", skips: true}
	tables, table := redate("redate dates -q --format parquet $IN -o $OUT/"), program{name: "one CSV table", command: datesRun.command}
	tables.slow, table.slow = true, true
	return []comparison{
		{name: "4,000 folders", input: tree, redate: mirrorRun, heavy: true, maxMemory: 100, peers: []program{
			{name: "cp -r, sync", command: "cp -r $IN $OUT; sync -f $OUT", most: 1.1},
		}},
		{name: "A night without news, with --state --delete", input: tree, redate: night, maxMemory: 100, peers: []program{
			{name: "rsync -a --delete", command: rsync, setup: rsync, needs: "rsync --version", most: 1},
		}},
		{name: "One zip", input: zipped(pmcTree(articles, 750)), redate: filterRun, heavy: true, maxMemory: 100, peers: []program{
			{name: "itself on one core", command: filterRun.command, oneCore: true, target: 1.6},
		}},
		{name: "dates to 2,000 Parquet tables", input: pmcTree(articles, 2000), redate: tables, judge: sameRowsInTables(2000), maxMemory: 100,
			peers: []program{table}},
	}
}

// manyObjectsCase shows that memory does not grow with the number of objects.
func manyObjectsCase() comparison {
	run := bucketToDisk
	run.slow = true
	tree := pmcTree(tiny, 200_000/len(pmcFiles))
	return comparison{name: "200,000 objects, bucket to disk", input: tree, delayed: true, redate: run, maxMemory: 150, objects: tree.files,
		peers: []program{run.onTenth(pmcTree(tiny, 20_000/len(pmcFiles)))}}
}
