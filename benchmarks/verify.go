package main

// verifyRun is given a rewrite, in $OWN. It exits 0 only for a proof.
var verifyRun = program{name: "redate", command: "redate verify -q $IN $OWN/$IN", setup: "redate -q $IN -o $OWN/$IN", unverified: true}

func verifyCases(m *material) (all []comparison) {
	for _, c := range []comparison{{name: "verify a gzip shard", input: oneSet(m, ".xml.gz", 1)}, {name: "verify a .tar.gz", input: archive(m)}} {
		oneCore, alone := c, verifyRun
		oneCore.name, oneCore.redate, oneCore.oneCore, oneCore.byCPU = c.name+" on one core", verifyRun, true, true
		oneCore.peers = []program{{name: "the rewrite", command: filterRun.command, most: 3}}
		alone.name, alone.oneCore, alone.target = "itself on one core", true, 1.5
		c.redate, c.peers = verifyRun, []program{alone}
		all = append(all, oneCore, c)
	}
	equal := verifyRun
	equal.setup = "cp $IN $OWN/"
	return append(all,
		comparison{name: "verify equal files", input: oneSet(m, ".xml", 1), redate: equal, byCPU: true, peers: []program{
			{name: "openssl dgst -sha256 of both", command: "openssl dgst -sha256 $IN $IN", needs: "openssl version", most: 1.5},
		}},
		comparison{name: "verify 5,000 loose articles", input: loose(m, 5000), redate: verifyRun, byCPU: true, peers: []program{
			{name: "check", command: "redate check -q $IN", exit: 1, most: 3},
		}})
}
