package corpus_test

import (
	"crypto/tls"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
)

func TestS3FindsEachBucketsRegion(t *testing.T) {
	t.Parallel()
	for name, redirect := range map[string]func(w http.ResponseWriter, r *http.Request, region string){
		"301": func(w http.ResponseWriter, r *http.Request, region string) {
			w.Header().Set("X-Amz-Bucket-Region", region)
			writeS3Error(w, r, http.StatusMovedPermanently, "PermanentRedirect")
		},
		"only HeadBucket tells": func(w http.ResponseWriter, r *http.Request, region string) {
			if r.Method == http.MethodHead && strings.Count(strings.TrimSuffix(r.URL.Path, "/"), "/") == 1 {
				w.Header().Set("X-Amz-Bucket-Region", region)
			}
			writeS3Error(w, r, http.StatusMovedPermanently, "PermanentRedirect")
		},
		"only the body tells": func(w http.ResponseWriter, _ *http.Request, region string) {
			w.WriteHeader(http.StatusBadRequest)
			fmt.Fprintf(w, "<Error><Code>AuthorizationHeaderMalformed</Code><Region>%s</Region></Error>", region)
		},
	} {
		t.Run(name, func(t *testing.T) {
			m := startS3Mock(t, tree{"eu-west-1/in/a.xml": before, "eu-west-1/in/b.xml": before})
			m.intercept(func(w http.ResponseWriter, r *http.Request) bool {
				_, region := signedWith(r)
				switch home := strings.Split(r.URL.Path, "/")[1]; { // a bucket has its region's name
				case r.URL.Query().Has("location"):
					t.Error("GetBucketLocation is asked")
				case region != home:
					redirect(w, r, home)
					return true
				}
				return false
			})
			p := m.place(t, nil).withKeys().with("AWS_REGION=us-west-2")
			p.run("s3://eu-west-1/in/", "-o", "s3://ap-south-1/out").exits(0)
			sameTree(t, m.tree("ap-south-1/out"), tree{"a.xml": after, "b.xml": after})
			p.run("s3://eu-west-1/in/a.xml").exits(0).prints(after)
		})
	}
}

func TestS3ListingInAnyOrder(t *testing.T) {
	t.Parallel()
	in := tree{"a.xml": before, "a.xml.md5": md5File("a.xml", before), "bad.xml": before, "bad.xml.md5": md5File("bad.xml", "other"), "a/b c+d.xml": before, "a-z.txt": "z"}
	for _, reorder := range []func([]string){nil, slices.Reverse[[]string], func(names []string) {
		slices.SortStableFunc(names, func(a, b string) int { return len(b) - len(a) })
	}} {
		m := startS3Mock(t, in.under("b/in"))
		m.reorder = reorder
		m.place(t, nil).run("s3://b/in", "-o", "s3://b/out").exits(2, "bad.xml: checksum mismatch")
		sameTree(t, m.tree("b/out"), tree{"a.xml": after, "a.xml.md5": md5File("a.xml", after), "a/b c+d.xml": after, "a-z.txt": "z"})
	}
}

func TestS3PassesOverFolderMarkers(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, tree{"b/in": "", "b/in/": "", "b/in/2020": "", "b/in/2020-x.xml": before, "b/in/2020/deep/a.xml": before, "b/in/2020/deep": "",
		"b/in/bare": "", "b/in/bare/": "", "b/in/spark_$folder$": "", "b/in/_SUCCESS": ""})
	m.put("b/in/typed", "", http.Header{"Content-Type": {"application/x-directory"}})
	p := m.place(t, nil)
	p.run("s3://b/in", "-o", "out").exits(0)
	p.holds("out", tree{"2020-x.xml": after, "2020/deep/a.xml": after, "_SUCCESS": ""})
}

func TestS3NamesWhyAnObjectCannotBeRead(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, tree{"b/in/a.xml": before})
	p := m.place(t, nil).withKeys()
	isObject := func(r *http.Request) bool { return r.URL.Path == "/b/in/a.xml" }
	for _, input := range []string{"s3://b/in/a.xml", "s3://b/in"} {
		m.refuse(http.StatusForbidden, "AccessDenied", isObject)
		p.run(input, "-o", "out/").exits(2, "a.xml: access denied (AccessDenied)").keepsSecrets()
		m.refuse(http.StatusForbidden, "InvalidObjectState", func(r *http.Request) bool { return isObject(r) && r.Method == http.MethodGet })
		p.run(input, "-o", "out/").exits(2, "a.xml: the object is archived, as in Glacier", "restore it first")
	}
	m.refuse(http.StatusForbidden, "AccessDenied", func(*http.Request) bool { return true })
	m.place(t, nil).run("s3://b/in/a.xml").exits(2, "the request had no credentials", "--s3-instance-role")
}

func TestS3BearsWithABusyService(t *testing.T) {
	testkit.Long(t)
	t.Parallel() // it mostly waits
	m := startS3Mock(t, tree{"b/in/a.xml": before})
	busyUntil := sync.OnceValue(func() time.Time { return time.Now().Add(5 * time.Second) })
	m.refuse(http.StatusServiceUnavailable, "SlowDown", func(r *http.Request) bool { return r.Method == http.MethodPut && time.Now().Before(busyUntil()) })
	m.place(t, nil).run("s3://b/in", "-o", "s3://b/out").exits(0)
	sameTree(t, m.tree("b/out"), tree{"a.xml": after})
}

func TestS3NeverTakesPartOfAListing(t *testing.T) {
	t.Parallel()
	in, want := tree{}, tree{}
	for i := range 7 {
		in[fmt.Sprint(i, ".xml")], want[fmt.Sprint(i, ".xml")] = before, after
	}
	const start = "<ListBucketResult><Contents><Key>in/3.xml</Key><Size>1</Size></Contents>"
	for name, c := range map[string]struct {
		page     func(http.ResponseWriter)
		cause    string
		isPassed bool
	}{
		"dropped":  {func(w http.ResponseWriter) { fmt.Fprint(&dropping{w, 40}, start) }, "the connection dropped", true},
		"cut":      {func(w http.ResponseWriter) { fmt.Fprint(w, start) }, "cut off", true},
		"garbled":  {func(w http.ResponseWriter) { fmt.Fprint(w, start, "<Contents><Ke</ListBucketResult>") }, "HTTP 200", true},
		"empty":    {func(http.ResponseWriter) {}, "cut off", true},
		"error":    {func(w http.ResponseWriter) { fmt.Fprint(w, "<Error><Code>InternalError</Code></Error>") }, "InternalError", true},
		"web page": {func(w http.ResponseWriter) { fmt.Fprint(w, "<html>Sign in</html>") }, "not that of an S3 service", false},
		"no token": {func(w http.ResponseWriter) {
			fmt.Fprint(w, start, "<IsTruncated>true</IsTruncated></ListBucketResult>")
		}, "ends the listing early", false},
	} {
		t.Run(name, func(t *testing.T) {
			m := startS3Mock(t, in.under("b/in"))
			var faults atomic.Int64
			m.intercept(func(w http.ResponseWriter, r *http.Request) bool {
				isFaulty := r.URL.Query().Get("continuation-token") == "3" && faults.Add(-1) >= 0
				if isFaulty {
					c.page(w)
				}
				return isFaulty
			})
			p := m.place(t, nil)
			faults.Store(1000)
			p.with("AWS_MAX_ATTEMPTS=2").run("s3://b/in", "-o", "s3://b/none").exits(2, c.cause)
			sameTree(t, m.tree("b/none"), tree{})
			if c.isPassed {
				faults.Store(1)
				p.run("s3://b/in", "-o", "out").exits(0)
				p.holds("out", want)
			}
		})
	}
}

func TestS3NamesAWrongEndpoint(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, nil)
	p := m.place(t, nil)
	p.run(mockedFile, "--s3-endpoint", strings.TrimPrefix(m.url, "http://")).exits(2, "does not speak https")
	p.run("s3:///b/a.xml").exits(2, "the name has no bucket")
	selfSigned := httptest.NewUnstartedServer(http.NotFoundHandler())
	selfSigned.Config.ErrorLog = log.New(io.Discard, "", 0)
	selfSigned.StartTLS()
	defer selfSigned.Close()
	p.run(mockedFile, "--s3-endpoint", selfSigned.URL).exits(2, "certificate is not trusted")
	p.run("check", "s3://b/in/", "--s3-endpoint", loopbackServer(t, http.NotFound)).exits(2, "no S3 service")
}

// A service behind TLS with the campus's own certificate, where the SDK would add checksums and HTTP/2.
func TestS3OverTLS(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, tree{"b/in/a.xml": before})
	server := httptest.NewUnstartedServer(http.HandlerFunc(m.serve))
	server.EnableHTTP2 = true
	server.TLS = &tls.Config{NextProtos: []string{"h2", "http/1.1"}}
	server.StartTLS()
	defer server.Close()
	p := m.place(t, tree{"ca.pem": string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}))}).withKeys()
	p.with("AWS_CA_BUNDLE=ca.pem").run("s3://b/in", "-o", "s3://b/out", "--s3-endpoint", strings.TrimPrefix(server.URL, "https://")).exits(0)
	sameTree(t, m.tree("b/out"), tree{"a.xml": after})
}

// Cloudflare R2 and Google decompress for a client that does not accept gzip, and Google rewrites that header.
func TestS3ReadsAnEncodedObjectAsItIsStored(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, nil)
	m.put("b/a.xml.gz", gz(before), http.Header{"Content-Encoding": {"gzip"}})
	m.intercept(func(w http.ResponseWriter, r *http.Request) bool {
		if strings.Contains(r.Header.Get("Authorization"), "accept-encoding") {
			t.Errorf("%s signs Accept-Encoding", r.Method)
		}
		decompresses := r.URL.Path == "/b/a.xml.gz" && r.Header.Get("Accept-Encoding") != "gzip"
		if decompresses {
			_ = http.NewResponseController(w).Flush() // so that it has no Content-Length
			fmt.Fprint(w, before)
		}
		return decompresses
	})
	m.place(t, nil).withKeys().run("s3://b/a.xml.gz", "-o", "s3://b/out/").exits(0)
	same(t, "the output", gunzip(t, m.tree("b/out")["a.xml.gz"]), after)
}
