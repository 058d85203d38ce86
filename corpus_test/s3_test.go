package corpus_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/redate/redate/internal/testkit"
)

func TestS3(t *testing.T) {
	testkit.Long(t)
	t.Parallel() // a new SeaweedFS holds its second upload for 15 s
	s := startS3(t)
	for name, test := range map[string]func(*testing.T){
		"Mirror": s.mirrors, "Paging": s.pages, "State": s.goesByETag, "Credentials": s.takesCredentials, "Large": s.movesLargeObjects,
		"Drops": s.survivesDrops, "Failures": s.publishesNothingOnFailure, "Pays": s.pays, "Metadata": s.keepsMetadata,
	} {
		t.Run(name, test)
	}
}

// noise is a comment that does not compress.
func noise(size int) string {
	b := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(b)
	return "<!--" + strings.ReplaceAll(string(b), "-", "+") + "-->"
}

// large is a document whose gzip takes several parts to upload.
func large() string { return strings.Repeat(before, 20) + noise(20<<20) + before }

func (s *s3Server) mirrors(t *testing.T) {
	dump := mixedDump(2, 2000)
	dump["año 1/a+b&c%20.xml"], dump["empty.xml"] = before, ""
	p := s.place(t, dump.under("in"))
	s.write(t, "in", dump)
	s.write(t, "in-other", tree{"x.xml": before})
	p.run("in", "-o", "local").exits(0)
	p.run(s3URL(t, "in"), "-o", s3URL(t, "out")).exits(0)
	p.run("in", "-o", s3URL(t, "up/")).exits(0)
	p.run(s3URL(t, "in/"), "-o", "down").exits(0)
	for _, got := range []tree{s.tree(t, "out"), s.tree(t, "up"), p.tree("down")} {
		sameTree(t, got, p.tree("local"))
	}
	p.run(s3URL(t, "in-other/x.xml")).exits(0).prints(after)
	p.fed(before).run("-o", s3URL(t, "piped/a.xml.gz")).exits(0)
	same(t, "from stdin", gunzip(t, s.tree(t, "piped")["a.xml.gz"]), after)
	p.run("check", s3URL(t, "out"), "--ignore", "unknown,ambiguous,out-of-range,placeholder,range,markup,impossible,conflict,duplicate,printed,foreign").exits(0)
}

// SeaweedFS lists by folders, so "a/" comes before "a-b/". Short pages make the lanes meet often.
func (s *s3Server) pages(t *testing.T) {
	plain := tree{}
	for i := range 1100 {
		plain[fmt.Sprintf("PMC%d.%d/PMC%[1]d.%[2]d.xml", i/2*37, 1+i%2*9)] = before
	}
	awkward := tree{}
	for _, name := range []string{"a", "a-b", "a.b", "a b", "a+b", "a0", "año", "a%20b", "~", "日本", "a/a", "a/a-b", "a/a.b"} {
		for i := range 8 {
			awkward[fmt.Sprint(name, "/", i, ".xml")], awkward[fmt.Sprint(name, ".", i, ".xml")] = before, before
		}
	}
	s.write(t, "in/pmc", plain)
	s.write(t, "in/odd", awkward)
	all := plain.under("pmc")
	maps.Copy(all, awkward.under("odd"))
	for _, c := range []struct {
		dir   string
		files tree
		page  int
	}{{"in/", all, 1000}, {"in/odd/", awkward, 7}} {
		p := s.behind(offlinePlace(t, nil), func(w http.ResponseWriter, r *http.Request, pass http.Handler) {
			if query := r.URL.Query(); query.Get("max-keys") == "1000" { // an anonymous request has no signature to break
				query.Set("max-keys", fmt.Sprint(c.page))
				r.URL.RawQuery = query.Encode()
			}
			pass.ServeHTTP(w, r)
		})
		p.run(s3URL(t, c.dir), "-o", "out").exits(0)
		want := tree{}
		for name := range c.files {
			want[name] = after
		}
		p.holds("out", want)
	}
}

func (s *s3Server) goesByETag(t *testing.T) {
	s.write(t, "in", tree{"a.xml": before, "b.xml": before, "big.xml": large(), "c.xml": before, "c.xml.md5": md5File("c.xml", before)})
	p, args := s.place(t, nil), []string{s3URL(t, "in"), "-o", s3URL(t, "out"), "--state", "state"}
	p.run(args...).exits(0, "(4 changed)")
	s.write(t, "in", tree{"b.xml": before})
	p.run(args...).exits(0, "(4 skipped)")
	s.write(t, "in", tree{"a.xml": strings.Replace(before, "2", "3", 1)})
	_, err := s.client.DeleteObject(t.Context(), &s3.DeleteObjectInput{Bucket: new(bucket), Key: new(prefix(t, "out/b.xml"))})
	must(t, err)
	p.run(args...).exits(0, "(2 changed, 2 skipped)")
	same(t, "new content under an old key", s.tree(t, "out")["a.xml"], strings.Replace(after, "02", "03", 1))
}

func (s *s3Server) takesCredentials(t *testing.T) {
	s.write(t, "in", tree{"a.xml": before})
	p, in := s.place(t, tree{"a.xml": before, "shared": fmt.Sprintf("[dumps]\naws_access_key_id = %s\naws_secret_access_key = %s\n", accessKey, secretKey)}), s3URL(t, "in/a.xml")
	p.with("AWS_ACCESS_KEY_ID=", "AWS_SECRET_ACCESS_KEY=", "AWS_SHARED_CREDENTIALS_FILE=shared", "AWS_PROFILE=dumps").
		run("a.xml", "-o", s3URL(t, "out/"), "--s3-endpoint", s.url.String()).exits(0)
	wrong := p.with("AWS_SECRET_ACCESS_KEY=wrongsecret")
	wrong.run(in, "--s3-anonymous").exits(0).prints(after)
	said := wrong.run(in, "a.xml", "-o", s3URL(t, "denied"), "--log", "log", "--summary", "summary", "--metrics", "metrics", "--report", "report").
		exits(2, in+": access denied (SignatureDoesNotMatch)", "a.xml: cannot write").stderr
	said += p.run(in, "--s3-endpoint", "http://"+accessKey+":wrongsecret@"+s.url.Host).exits(2, "no user name").stderr
	if said += p.sh("cat log summary metrics report"); strings.Contains(said, "wrongsecret") || strings.Contains(said, accessKey) {
		t.Errorf("a secret shows in %s", said)
	}
	sameTree(t, s.tree(t, "denied"), tree{})

	p.run("check", "s3://no-such-bucket/a").exits(2, "s3://no-such-bucket/a: the bucket does not exist")
	p.run("check", "s3://no-such-bucket").exits(2, "the bucket does not exist")
	p.run("check", s3URL(t, "nothing")).exits(2, "no such object or prefix")
}

func (s *s3Server) movesLargeObjects(t *testing.T) {
	in := tree{"a.xml.gz": gz(large()), "late.xml": noise(5<<20) + before, "regular.xml": noise(9 << 20), "set.zip": tree{"a.xml": before, "b.pdf": noise(9 << 20), "c.xml": before}.zip()}
	s.write(t, "in", in)
	var ranged, parts atomic.Int64
	p := s.behind(s.place(t, in.under("in")), func(w http.ResponseWriter, r *http.Request, pass http.Handler) {
		if r.Method == http.MethodGet && strings.HasSuffix(r.URL.Path, ".zip") && r.Header.Get("Range") != "" {
			ranged.Add(1)
		} else if r.URL.Query().Has("partNumber") && r.ContentLength < 9<<20 {
			parts.Add(1)
		}
		pass.ServeHTTP(w, r)
	})
	p.run("in", "-o", "local").exits(0)
	p.run(s3URL(t, "in"), "-o", s3URL(t, "out")).exits(0)
	sameTree(t, s.tree(t, "out"), p.tree("local"))
	if ranged.Load() == 0 || parts.Load() < 3 {
		t.Errorf("%d ranged reads of the zip and %d uploads of a part", ranged.Load(), parts.Load())
	}
}

// dropping ends the connection after some bytes of the body.
type dropping struct {
	http.ResponseWriter
	left int
}

func (d *dropping) Write(p []byte) (int, error) {
	n, err := d.ResponseWriter.Write(p[:min(len(p), d.left)])
	if d.left -= n; n < len(p) {
		_ = http.NewResponseController(d.ResponseWriter).Flush()
		panic(http.ErrAbortHandler)
	}
	return n, err
}

func (s *s3Server) survivesDrops(t *testing.T) {
	s.write(t, "in", tree{"a.xml.gz": gz(large())})
	var failed atomic.Bool
	p := s.behind(s.place(t, nil), func(w http.ResponseWriter, r *http.Request, pass http.Handler) {
		if r.URL.Query().Get("partNumber") == "2" && !failed.Swap(true) {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		pass.ServeHTTP(&dropping{w, 3 << 20}, r)
	})
	p.run(s3URL(t, "in"), "-o", s3URL(t, "out")).exits(0)
	same(t, "the object", gunzip(t, s.tree(t, "out")["a.xml.gz"]), strings.ReplaceAll(large(), before, after))
}

func (s *s3Server) publishesNothingOnFailure(t *testing.T) {
	whole := gz(large())
	s.write(t, "in", tree{"cut.xml.gz": whole[:len(whole)-1000], "small.xml.gz": gz(before)[:30], "dropped.xml.gz": whole, "replaced.xml.gz": whole})
	p := s.behind(s.place(t, nil), func(w http.ResponseWriter, r *http.Request, pass http.Handler) {
		again := r.Header.Get("Range") != ""
		switch name := strings.TrimPrefix(r.URL.Path, "/"+bucket+"/"+prefix(t, "in/")); {
		case r.Method != http.MethodGet:
		case name == "replaced.xml.gz" && again:
			s.write(t, "in", tree{name: whole + gz(before)})
		case name == "dropped.xml.gz" && again:
			w = &dropping{w, 0}
		case name == "dropped.xml.gz", name == "replaced.xml.gz":
			w = &dropping{w, 15 << 20}
		}
		pass.ServeHTTP(w, r)
	})
	p.with("AWS_MAX_ATTEMPTS=3").run(s3URL(t, "in"), "-o", s3URL(t, "out")).exits(2, "cut.xml.gz: the gzip data is cut off", "small.xml.gz: the gzip data is cut off",
		"dropped.xml.gz: the connection dropped at byte 15728640", "tried 3 times", "replaced.xml.gz: the file changed")
	sameTree(t, s.tree(t, "out"), tree{})
	open, err := s.client.ListMultipartUploads(t.Context(), &s3.ListMultipartUploadsInput{Bucket: new(bucket), Prefix: new(prefix(t, "out"))})
	must(t, err)
	same(t, "uploads left open", len(open.Uploads), 0)
}

func (s *s3Server) pays(t *testing.T) {
	s.write(t, "in", tree{"a.xml": before})
	p := s.behind(s.place(t, nil), func(w http.ResponseWriter, r *http.Request, pass http.Handler) {
		if r.Header.Get("X-Amz-Request-Payer") != "requester" {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		pass.ServeHTTP(w, r)
	})
	p.run(s3URL(t, "in"), "-o", "out").exits(2, "--s3-requester-pays")
	p.run(s3URL(t, "in"), "-o", "out", "--s3-requester-pays").exits(0)
	p.holds("out", tree{"a.xml": after})
}

func (s *s3Server) keepsMetadata(t *testing.T) {
	for name, content := range (tree{"small.xml.gz": gz(before), "large.xml.gz": gz(before + noise(9<<20))}) {
		_, err := s.client.PutObject(t.Context(), &s3.PutObjectInput{
			Bucket: new(bucket), Key: new(prefix(t, "in/"+name)), Body: strings.NewReader(content),
			ContentType: new("text/xml"), ContentEncoding: new("gzip"), Metadata: map[string]string{"source": "nlm"},
		})
		must(t, err)
		s.place(t, nil).run(s3URL(t, "in/"+name), "-o", s3URL(t, "out/")).exits(0, "1 changed")
		head, err := s.client.HeadObject(t.Context(), &s3.HeadObjectInput{Bucket: new(bucket), Key: new(prefix(t, "out/"+name))})
		must(t, err)
		same(t, name, fmt.Sprintln(aws.ToString(head.ContentType), aws.ToString(head.ContentEncoding), head.Metadata), "text/xml gzip map[source:nlm]\n")
	}
}

// SeaweedFS cannot hold such keys, so a mock lists them.
func TestS3KeysStayInsideTheOutput(t *testing.T) {
	t.Parallel()
	mock := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Has("list-type") {
			fmt.Fprint(w, "<ListBucketResult>")
			for _, key := range []string{"../x.xml", "/rooted.xml", "./good.xml", "a/../../../y.xml", "c/.//odd.xml", "c//odd.xml", "good.xml"} {
				fmt.Fprintf(w, "<Contents><Key>in/%s</Key><Size>%d</Size><ETag>e</ETag></Contents>", key, len(before))
			}
			fmt.Fprint(w, "</ListBucketResult>")
			return
		}
		if strings.HasSuffix(r.URL.Path, "/c/odd.xml") {
			w.WriteHeader(http.StatusNotFound)
			return
		}
		w.Header().Set("ETag", `"e"`)
		w.Header().Set("Last-Modified", "Fri, 02 May 2003 00:00:00 GMT")
		fmt.Fprint(w, before)
	}))
	defer mock.Close()
	p := offlinePlace(t, nil).withKeys()
	p.run("s3://mock/in/", "-o", "a/b/out", "--s3-endpoint", mock.URL).exits(2, "../x.xml: its name would lead outside",
		"in/./good.xml: its output", "in/c//odd.xml: its output", "5 failed")
	p.holds(".", tree{"a/b/out/good.xml": after, "a/b/out/c/odd.xml": after})
}
