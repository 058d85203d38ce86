package corpus_test

import (
	"cmp"
	"crypto/md5"
	"fmt"
	"hash/crc32"
	"maps"
	"math/rand/v2"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/redate/redate/internal/testkit"
	"github.com/redate/redate/internal/testkit/oracle"
)

// samples are small real documents that each have a date to change.
type samples struct{ articles, records []string }

var loadedSamples struct {
	sync.Once
	samples
}

func realSamples(t *testing.T) samples {
	corpusDir(t)
	loadedSamples.Do(func() {
		smallest := func(docs []string) (changing []string) {
			slices.SortFunc(docs, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
			for _, doc := range docs {
				if len(changing) < 25 && regularized(doc) != doc {
					changing = append(changing, doc)
				}
			}
			return changing
		}
		records := regexp.MustCompile(`(?s)<PubmedArticle>.*?</PubmedArticle>`).FindAllString(gunzip(t, corpus(t)["pubmed-export.xml.gz"]), 100)
		loadedSamples.samples = samples{smallest(slices.Collect(maps.Values(articles(t)))), smallest(records)}
	})
	if s := loadedSamples.samples; len(s.articles) == 0 || len(s.records) == 0 {
		t.Fatalf("the corpus has %d articles and %d PubMed records with a date to change", len(s.articles), len(s.records))
	}
	return loadedSamples.samples
}

// article and shard end in a comment, so that no two have the same digest.
func (s samples) article(i int) string {
	return fmt.Sprintf("%s<!-- %d -->\n", s.articles[i%len(s.articles)], i)
}

func (s samples) shard(i int) string {
	return gz(fmt.Sprintf("<PubmedArticleSet>%s</PubmedArticleSet><!-- %d -->\n", s.records[i%len(s.records)], i))
}

func regularized(doc string) string {
	regular, _ := oracle.Rewrite([]byte(doc))
	return string(regular)
}

func md5Hex(content string) string { return fmt.Sprintf("%x", md5.Sum([]byte(content))) }

// shape is one way in which a dump is shipped.
type shape struct {
	name   string
	build  func(p *place, s samples, n int) tree // a dump of n articles
	isTrue string                                // a script that checks the seals in its directory
	seal   string                                // the file that holds articles back, as redate names it
}

func shapes() []shape {
	all := []shape{
		{name: "pubmed", build: pubmedShards, isTrue: "md5sum --quiet --strict -c *.md5"},
		{name: "pmc", build: pmcBucket},
		{name: "pmc-packages", build: pmcPackages},
	}
	for _, folder := range []shape{
		{name: "list", build: listedDelivery, isTrue: "md5sum --quiet --strict -c MD5SUMS"},
		{name: "bag", build: baggedDelivery, isTrue: "bagit.py --quiet --validate ."},
		{name: "mets", build: metsDelivery, seal: "package.xml",
			isTrue: `sed -n 's/.*CHECKSUM="\([^"]*\)".*href="\([^"]*\)".*/\1  \2/p' package.xml | md5sum --quiet --strict -c`},
	} {
		zipped := shape{
			name:   folder.name + "-zip",
			build:  func(p *place, s samples, n int) tree { return tree{"delivery.zip": folder.build(p, s, n).zip()} },
			isTrue: `unzip -q delivery.zip -d "$PWD-unpacked"; cd "$PWD-unpacked"; ` + folder.isTrue,
		}
		if folder.seal != "" {
			zipped.seal = "delivery.zip:" + folder.seal
		}
		all = append(all, folder, zipped)
	}
	return all
}

func pubmedShards(_ *place, s samples, n int) tree {
	files := tree{}
	for i := range n {
		name := fmt.Sprintf("pubmed26n%04d.xml.gz", i+1)
		files[name] = s.shard(i)
		files[name+".md5"] = md5File(name, files[name])
	}
	return files
}

func pmcBucket(_ *place, s samples, n int) tree {
	files := tree{}
	for i := range n {
		id := fmt.Sprintf("PMC%d.1", 1000+i)
		stem := id + "/" + id
		files[stem+".xml"], files[stem+".txt"] = s.article(i), "The text of "+id+".\n"
		files[stem+".json"] = fmt.Sprintf(`{"pmid": %d, "xml_url": "s3://pmc-oa-opendata/%s.xml?md5=%s"}`, 11250746+i, stem, md5Hex(s.article(i)))
		files["metadata/"+id+".json"] = files[stem+".json"]
	}
	return files
}

// withNumericCRC adds spaces to a document until its CRC-32 has no letter in hexadecimal.
func withNumericCRC(doc string) (padded, crc string) {
	for sum, n := crc32.ChecksumIEEE([]byte(doc)), 0; ; sum, n = crc32.Update(sum, crc32.IEEETable, []byte(" ")), n+1 {
		if crc = fmt.Sprintf("%08x", sum); !strings.ContainsAny(crc, "abcdef") {
			return doc + strings.Repeat(" ", n), crc
		}
	}
}

// pmcPackages gives each article the worst PMID that it can have: its own CRC-32 in hexadecimal.
func pmcPackages(_ *place, s samples, n int) tree {
	files := tree{}
	for part := range 4 {
		members, list := tree{}, "Article File,AccessionID,LastUpdated,PMID,License\n"
		for i := part; i < n; i += 4 {
			name := fmt.Sprintf("PMC00%dxxxxxx/PMC%d.xml", part, 1000+i)
			doc, pmid := withNumericCRC(s.article(i))
			members[name] = doc
			list += fmt.Sprintf("%s,PMC%d,2024-06-18 10:00:00,%s,CC BY\n", name, 1000+i, pmid)
		}
		stem := fmt.Sprintf("oa_comm_xml.PMC00%dxxxxxx.baseline.2024-06-18", part)
		files[stem+".tar.gz"], files[stem+".filelist.csv"] = gz(members.tar()), list
	}
	return files
}

func deliveredName(i int) string { return fmt.Sprintf("journal.pone.%07d.xml", 12345+i) }

func delivered(s samples, n int) tree {
	files := tree{"README": "Exported 20240131\n"}
	for i := range n {
		files[deliveredName(i)] = s.article(i)
	}
	return files
}

// sealedBy returns the files as a script leaves them.
func (p *place) sealedBy(script string, files tree) tree {
	scratch := newPlace(p.T, files)
	scratch.sh(script)
	return scratch.tree(".")
}

func listedDelivery(p *place, s samples, n int) tree {
	return p.sealedBy("md5sum *.xml README >MD5SUMS", delivered(s, n))
}

func baggedDelivery(p *place, s samples, n int) tree {
	testkit.NeedPrograms(p, "bagit.py")
	return p.sealedBy("bagit.py --quiet --md5 --sha256 .", delivered(s, n))
}

// metsDelivery leaves every fourth article out of its METS file, whose name has no mark.
func metsDelivery(_ *place, s samples, n int) tree {
	files, entries := delivered(s, n), ""
	for i := range n {
		if i%4 != 0 {
			entries += fmt.Sprintf(`<file CHECKSUMTYPE="MD5" CHECKSUM="%s"><FLocat LOCTYPE="URL" xlink:href="%s"/></file>`+"\n", md5Hex(s.article(i)), deliveredName(i))
		}
	}
	files["package.xml"] = `<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink"><fileSec><fileGrp>` + "\n" + entries + "</fileGrp></fileSec></mets>\n"
	return files
}

var (
	updatedSeal = regexp.MustCompile(`(^|/)(MD5SUMS|bag-info\.txt|(tag)?manifest-\w+\.txt)$`)
	articleName = regexp.MustCompile(`\d\.xml(\.gz)?$`)
)

// expected returns a dump's unpacked files after a run, without the seals that the run updates,
// and counts the articles that are rewritten and those that a METS file holds back.
func expected(t *testing.T, dump tree) (want tree, rewritten, held int) {
	want = dump.documents(t)
	for _, name := range want.names() {
		switch {
		case updatedSeal.MatchString(name):
			delete(want, name)
		case !articleName.MatchString(name):
		case strings.Contains(want[path.Join(path.Dir(name), "package.xml")], `"`+path.Base(name)+`"`):
			held++
		default:
			want[name] = regularized(want[name])
			rewritten++
		}
	}
	return want, rewritten, held
}

// traced runs redate, and counts how often it opens each file under the place.
func (p *place) traced(args ...string) (result, map[string]int) {
	testkit.NeedPrograms(p, "strace")
	r := p.command("strace", append([]string{"-fy", "--seccomp-bpf", "-e", "trace=openat", "-o", "trace", redate}, args...)...).wait()
	opens := map[string]int{}
	for _, match := range regexp.MustCompile(`(?m)= \d+<(.*)>$`).FindAllStringSubmatch(p.read("trace"), -1) {
		if name, isInside := strings.CutPrefix(match[1], p.dir+"/"); isInside {
			opens[name]++
		}
	}
	if len(opens) == 0 {
		p.Fatalf("%s: the trace has no file under %s\nstderr: %.2000s", r.command, p.dir, r.stderr)
	}
	return r, opens
}

func documentsAndTables(opens map[string]int) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(opens)), func(name string) bool {
		return !slices.Contains([]string{".xml", ".gz", ".zip", ".csv"}, path.Ext(name))
	})
}

func heldLine(seal string, n int) string {
	return fmt.Sprintf("redate: %s: warning: its seal holds back %d documents; --force sealed breaks it\n", seal, n)
}

func TestCorpusInEachShapeOfADump(t *testing.T) {
	t.Parallel()
	const n = 200
	for _, c := range shapes() {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			testkit.NeedPrograms(t, "md5sum", "unzip")
			s, p := realSamples(t), newPlace(t, nil)
			dump := c.build(p, s, n)
			p.write(dump.under("in"))
			want, rewritten, held := expected(t, dump)
			same(t, "articles in the dump", rewritten+held, n)
			warning := ""
			if c.seal != "" {
				warning = heldLine("in/"+c.seal, held)
			}
			for _, mode := range []struct{ flag, dir string }{{"--output=out", "out"}, {"-w", "in"}} {
				args := []string{"-q", "in", mode.flag, "--state", mode.dir + ".state"}
				first, opens := p.traced(args...)
				same(t, "the first night's warnings with "+mode.flag, first.exits(0).stderr, warning)
				if len(documentsAndTables(opens)) == 0 {
					t.Fatalf("%s: the trace of the first night shows no document", mode.flag)
				}
				second, opens := p.traced(args...)
				same(t, "the second night's warnings with "+mode.flag, second.exits(0).stderr, "")
				if again := documentsAndTables(opens); len(again) > 0 {
					t.Errorf("%s: the second night opens %d documents and tables, such as %s", mode.flag, len(again), again[0])
				}

				got := p.tree(mode.dir).documents(t)
				maps.DeleteFunc(got, func(name, _ string) bool { return updatedSeal.MatchString(name) })
				sameTree(t, got, want)
				p.sh("cd " + mode.dir + "; " + c.isTrue)
				if mode.dir == "out" {
					p.holds("in", dump)
				}
			}
		})
	}
}

// unrelated returns a file that tells of the documents under a directory, and is no seal.
func unrelated(r *rand.Rand, kind int, docs tree) (name, text string) {
	forms := []struct {
		name string
		line func(name, doc string) string
	}{
		{"pmids%d.csv", func(name, _ string) string {
			return fmt.Sprintf("%s,%d,2024%02d15\n", name, r.IntN(4e7), 1+r.IntN(12))
		}},
		{"ids%d.tsv", func(name, doc string) string {
			return fmt.Sprintf("%s\t%[2]d\t%08[2]x\n", name, crc32.ChecksumIEEE([]byte(doc)))
		}},
		{"titles%d.csv", func(name, _ string) string { return name + "," + md5Hex("the title of "+name) + "\n" }},
		{"sources%d.csv", func(name, doc string) string { return "https://example.org/" + name + "," + md5Hex(doc) + "\n" }},
		{"export%d.json", func(name, doc string) string { return fmt.Sprintf(`{"file": %q, "md5": %q}`+"\n", name, md5Hex(doc)) }},
		{"README%d", func(name, doc string) string { return "Exported 20240131: " + name + " had " + md5Hex(doc) + "\n" }},
		{"summer%d.txt", func(name, _ string) string { return "Read " + name + " by 20240801\n" }},
		{"SHA1SUMS.%d.bak", func(name, doc string) string { return md5Hex(doc) + "  " + name + "\n" }},
	}
	form := forms[kind%len(forms)]
	for _, name := range docs.names() {
		text += form.line(name, docs[name])
	}
	return fmt.Sprintf(form.name, kind), text
}

func TestCorpusResultsDoNotDependOnUnrelatedFiles(t *testing.T) {
	t.Parallel()
	s, scratch := realSamples(t), newPlace(t, nil)
	dump, folders, warnings := tree{}, map[string]tree{}, ""
	for _, c := range shapes() {
		folders[c.name] = c.build(scratch, s, 12)
		maps.Copy(dump, folders[c.name].under(c.name))
		if _, _, held := expected(t, folders[c.name]); c.seal != "" {
			warnings += heldLine("in/"+c.name+"/"+c.seal, held)
		}
	}
	want, _, _ := expected(t, dump)
	names, folderNames := dump.names(), slices.Sorted(maps.Keys(folders))
	for seed := range 3 {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			r, p := testkit.Seeded(seed), newPlace(t, dump.under("in"))
			someDir := func() string { // beside a file or above it, up to the directory that holds the tree
				dir := path.Dir("in/" + names[r.IntN(len(names))])
				for r.IntN(3) == 0 {
					dir = path.Dir(dir)
				}
				return dir
			}
			p.run("dates", "-q", "in", "-o", "dates.csv").exits(0)
			p.run("-q", "in", "-o", "earlier", "--summary", "summary.json").exits(0)
			added := tree{}
			for range 4 {
				added[path.Join(someDir(), "dates.csv")] = p.read("dates.csv")
				added[path.Join(someDir(), "summary.json")] = p.read("summary.json")
			}
			for kind := range 48 {
				dir, docs := someDir(), tree{}
				for name, content := range dump {
					if rel, isUnder := strings.CutPrefix("in/"+name, dir+"/"); isUnder || dir == "." {
						docs[rel] = content
					}
				}
				name, text := unrelated(r, kind, docs)
				added[path.Join(dir, name)] = text
			}
			// The METS file of a copy has the names and the digests of the other deliveries' articles too.
			for i, folder := range []string{"mets", "list", folderNames[r.IntN(len(folderNames))], folderNames[r.IntN(len(folderNames))]} {
				maps.Copy(added, folders[folder].under(path.Join(someDir(), fmt.Sprint("copy", i))))
			}
			p.write(added)

			for _, mode := range []struct{ flag, dir string }{{"--output=out", "out"}, {"-w", "in"}} {
				said := slices.Sorted(strings.Lines(p.run("-q", "in", mode.flag).exits(0).stderr))
				said = slices.DeleteFunc(said, func(line string) bool { return strings.Contains(line, "/copy") })
				same(t, "the warnings with "+mode.flag, strings.Join(said, ""), strings.Join(slices.Sorted(strings.Lines(warnings)), ""))
				got := p.tree(mode.dir).documents(t)
				for _, name := range want.names() {
					same(t, mode.dir+"/"+name, got[name], want[name])
				}
			}
		})
	}
}
