package find

import (
	"bytes"
	"crypto/md5"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/testkit"
)

func TestCandidates(t *testing.T) {
	for want, names := range map[Kind]string{
		None: "MD5SUMS.bak MD5SUMS.orig checksums.old MD5SUMS~ mets.xml.bak ._MD5SUMS dataset.tar.gz manifest.zip " +
			"summer.txt README.txt PMC1.json filelist.txt a.nxml a.pdf",
		Bag:       "bagit.txt",
		BagInfo:   "bag-info.txt package-info.txt",
		List:      "MD5SUMS a.xml.md5 manifest-sha256.txt manifest.txt SHA256SUMS.asc checksums.2024 hashes.tsv",
		Signature: "a.xml.asc SHA256SUMS.sig a.tar.gz.minisig",
		Index:     "a.xml.gz.gzi",
		Marked:    "inventory.json mets.xml a.mets checksums.csv MD5SUMS.gz",
		Table:     "files.csv FILES.TSV a.sfv files.csv.gz",
		XML:       "package.xml package.xml.gz a.premis a.dfxml",
	} {
		for name := range strings.FieldsSeq(names) {
			if got := KindOf(name); got != want || got.NeedsTree() != (want >= Table) {
				t.Errorf("%s is of kind %d (needs a tree: %v), want %d", name, got, got.NeedsTree(), want)
			}
		}
	}
}

func wide(ascii string) string {
	return "\xff\xfe" + strings.Join(strings.Split(ascii, ""), "\x00") + "\x00"
}

var roots = map[string]string{
	`<mets>`: "seal", `<METS:mets xmlns:METS="x">`: "seal", "\ufeff<?xml version='1.0'?>\n<premis/>": "seal", `<dfxml version="1">`: "seal",
	`<object xmlns="http://www.loc.gov/premis/v3">`: "seal", wide(`<mets>`): "seal",
	`<!-- <article> --><mets>`: "seal", `<?note <b> ?><mets>`: "seal", `<!DOCTYPE mets [<!-- it's --><!ENTITY x "<b>">]><mets>`: "seal",
	`<article><mets>`: "other", `<metsHdr>`: "other", `<mets:file>`: "other", `<object id="1">`: "other",
	`<!-- <mets> --><a>`: "other", `<!DOCTYPE a [<!ENTITY x '<mets>'>]><a>`: "other",
	``: "unknown", `<mets`: "unknown", `<!-- <mets>`: "unknown", `<object xmlns="`: "unknown",
}

func TestRoots(t *testing.T) {
	for head, want := range roots {
		got := "other"
		if isSeal, isKnown := IsSealRoot([]byte(head)); !isKnown {
			got = "unknown"
		} else if isSeal {
			got = "seal"
		}
		if got != want {
			t.Errorf("the root of %q is %s, want %s", head, got, want)
		}
	}
}

// FuzzRoot holds that an answer does not change when more of the document comes.
func FuzzRoot(f *testing.F) {
	for head := range roots {
		f.Add([]byte(head), uint(len(head)/2))
	}
	f.Fuzz(func(t *testing.T, head []byte, cut uint) {
		part := head[:cut%uint(len(head)+1)]
		early, wasKnown := IsSealRoot(part)
		if late, isKnown := IsSealRoot(head); wasKnown && (!isKnown || early != late) {
			t.Errorf("%q is a seal: %v, but %q: %v (known: %v)", part, early, head, late, isKnown)
		}
	})
}

// All files have one content, so that only a seal's paths tell them apart. Its SHA-512 has a slash in base64.
const content = "<a>1</a>\n"

var (
	top   = storage.Resolve("/")
	files = []string{"a.xml", "sub/a.xml", "sub/a b.xml", "sub/o'b,c&d.xml", "sub/é.xml", "ř.xml", `q"b.xml`}
	sums  = func() checksum.Sums {
		var h checksum.Hasher
		h.Want(^checksum.Set(0))
		io.WriteString(&h, content)
		return h.Sums()
	}()
	sha512Base64 = base64.StdEncoding.EncodeToString(sums["sha512"])
	md5Base64    = base64.StdEncoding.EncodeToString(sums["md5"])
	fill         = strings.NewReplacer("$md5", fmt.Sprintf("%x", md5.Sum([]byte(content))), "$SHA1", fmt.Sprintf("%X", sums["sha1"]),
		"$sha512", fmt.Sprintf("%x", sums["sha512"]), "$base64", md5Base64, "$false", strings.Repeat("0", 32),
		"$json", strings.ReplaceAll(sha512Base64, "/", `\/`),
		"$crc", fmt.Sprintf("%08X", crc32.ChecksumIEEE([]byte(content))), "$cksum", fmt.Sprint(binary.BigEndian.Uint32(sums["cksum"]))).Replace
)

func reader(base string) *Reader {
	var listed paths.Listed
	for _, name := range files {
		listed = append(listed, paths.Key(storage.Under(top, name)))
	}
	slices.Sort(listed)
	return NewReader(paths.Place{Dir: top, Files: listed}, base)
}

func mets(href string) string {
	return `<mets><file CHECKSUM="$md5">` + "\n" + `<FLocat xlink:href="` + href + `"/></file></mets>`
}

// seals gives the files that each vouches for.
var seals = []struct{ base, text, want string }{
	{"p.xml", mets("sub/a.xml"), "sub/a.xml"},
	{"p.xml", wide(fill(mets("sub/a.xml"))), "sub/a.xml"},
	{"p.xml", mets(`file://Q:\x\sub\a b.xml`), "sub/a b.xml"},
	{"p.xml", mets("file://sub/a b.xml"), "sub/a b.xml"},
	{"p.xml", mets("file:sub/a%20b.xml#page1"), "sub/a b.xml"},
	{"p.xml", mets("file:///x/sub/o'b,c&amp;d.xml"), "sub/o'b,c&d.xml"},
	{"p.xml", mets("sub/\xe9.xml"), "sub/é.xml"},
	{"mets.xml", "<?xml version='1.0' encoding='ISO-8859-2'?>" + mets("\xf8.xml"), "ř.xml"},
	{"p.xml", `<?xml version="1.0" encoding="ISO-8859-1"?>` + mets("ř.xml"), "ř.xml"},
	{"MANIFEST", `./sub/a\040b.xml type=file md5digest=$md5` + "\n" + `./\305\231.xml md5=$md5`, "sub/a b.xml|ř.xml"},
	{"f.csv", `"q""b.xml","",$md5` + "\n" + `"""a.xml""",$md5`, `a.xml|q"b.xml`},
	{"inventory.json", `{"$md5": ["q\"b.xml"]}`, `q"b.xml`},
	{"p.xml", mets("https://example.org/sub/a.xml"), ""},
	{"p.xml", mets("file://server/share/a.xml"), ""},
	{"p.xml", "<!--" + strings.Repeat(" ", 5000) + "-->" + mets("a.xml"), "a.xml"},
	{"p.xml", `<article md5="$md5" href="a.xml"/>`, ""},
	{"p.xml", `<premis><messageDigest>$SHA1</messageDigest><originalName>/x/sub/a.xml</originalName></premis>`, "sub/a.xml"},
	{"p.xml", "<dfxml><filename>a.xml</filename>\n<hashdigest>$base64</hashdigest></dfxml>", "a.xml"},
	{"inventory.json", `{"manifest": {"$sha512": ["v1/content/sub/\u00e9.xml"]}}`, "sub/é.xml"},
	{"inventory.json", `{"$false": ["a.xml"]}`, ""},
	{"manifest.json", `{"path": "sub\/a.xml", "sum": "$json"}`, "sub/a.xml"},
	{"f.csv", "path,md5\r\nsub/a b.xml,$md5\r\na.xml,$md5\r\n", "a.xml|sub/a b.xml"},
	{"f.csv", `Q:\new\sub\a.xml;0x$SHA1`, "sub/a.xml"},
	{"f.csv", "https://example.org/a.xml,sub/a.xml,$md5", "sub/a.xml"},
	{"f.csv", strings.Repeat("no digest here\n", headSize/10) + "a.xml,$md5", ""},
	{"f.csv", "a.xml,$crc\na.xml,$cksum\n", ""},
	{"f.tsv", "a.xml\t$crc\n", ""},
	{"hashes.log", "%%%% HASHDEEP-1.0\n%%%% size,md5,filename\n9,$md5,/home/x/sub/a.xml\n", "sub/a.xml"},
	{"f.sfv", "; a comment\r\nsub\\a b.xml $crc\r\na.xml 00000000\r\n", "sub/a b.xml"},
	{"f.sfv", "\"sub/a.xml\"\t$crc \n", "sub/a.xml"},
	{"cksum.txt", "$cksum 9 sub/a.xml\n1 9 a.xml\n", "sub/a.xml"},
	{"a.md5", "$md5", "a.xml"},
	{"a.xml.sha512", string(sums["sha512"]), "a.xml"},
	{"a.xml.sha384", base64.StdEncoding.EncodeToString(sums["sha384"]) + "\n", "a.xml"},
	{"a.xml.sha512", sha512Base64[:64] + "\r\n" + sha512Base64[64:] + "\r\n", "a.xml"},
	{"a.xml.md5", "404 Not Found.\r\n", ""},
	{"a.xml.md5", fmt.Sprintf("MD5 hash of file a.xml:\r\n% x\r\nCertUtil: done\r\n", sums["md5"]), "a.xml"},
	{"a.xml.md5", "MD5(a.xml)= " + strings.ReplaceAll(fmt.Sprintf("% x", sums["md5"]), " ", ":"), "a.xml"},
	{"SHA1SUMS", fmt.Sprintf("sub/a.xml: %X %X\n     %X\n", sums["sha1"][:8], sums["sha1"][8:16], sums["sha1"][16:]), "sub/a.xml"},
	{"MD5SUMS", fmt.Sprintf("a.xml: % X and % X", sums["md5"][:8], sums["md5"][8:]), ""},
	{"checksums.csv.gz", "\x1f\x8b\x08 corrupt", ""},
}

func TestWhatASealVouchesFor(t *testing.T) {
	for _, c := range seals {
		claims, err := reader(c.base).Read(testkit.Chunks(fill(c.text), 7), false)
		got := slices.DeleteFunc(slices.Clone(files), func(name string) bool {
			file := storage.Under(top, name)
			return !claims.States(file, sums) || !slices.ContainsFunc(Keys(file), func(key uint64) bool { return slices.Contains(claims.Files, key) })
		})
		if err != nil || strings.Join(got, "|") != c.want {
			t.Errorf("%s with %.120q vouches for %q (%v), want %q", c.base, c.text, got, err, c.want)
		}
	}
}

func TestNumbersAreNoDigests(t *testing.T) {
	for _, text := range []string{"file,pmid\na.xml,12345678\n", "a.xml\t12345678\n", "Exported 20240131\n", "b.xml,PMC1,PMID 12345678\n"} {
		if claims, err := reader("manifest.csv").Read(strings.NewReader(text), false); err != nil || claims.IsSeal() {
			t.Errorf("%q has %d digests (%v), want none", text, len(claims.Digests), err)
		}
	}
}

func TestAFailedReadIsAnError(t *testing.T) {
	if _, err := reader("f.csv").Read(iotest.ErrReader(testkit.ErrInjected), false); !errors.Is(err, testkit.ErrInjected) {
		t.Errorf("got the error %v, want %v", err, testkit.ErrInjected)
	}
}

// FuzzClaims holds that no text is an error, and that the quick look agrees with the whole reading.
func FuzzClaims(f *testing.F) {
	for _, c := range seals {
		if len(c.text) < 1000 {
			f.Add([]byte(fill(c.text)))
		}
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		for _, base := range []string{"p.xml", "f.sfv", "inventory.json"} {
			whole, err := reader(base).Read(bytes.NewReader(text), false)
			testkit.Must(t, err)
			quick, err := reader(base).Read(bytes.NewReader(text), true)
			testkit.Must(t, err)
			if quick.IsSeal() != whole.IsSeal() || !slices.IsSorted(whole.Digests) {
				t.Errorf("%s has the digests %v at a quick look, and %v in all", base, quick.Digests, whole.Digests)
			}
		}
	})
}
