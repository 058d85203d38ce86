package corpus_test

import (
	"bytes"
	"crypto/md5"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// headerOf reads "Name: value; Name: value".
func headerOf(text string) http.Header {
	header := http.Header{}
	for line := range strings.SplitSeq(text, "; ") {
		name, value, _ := strings.Cut(line, ": ")
		header.Set(strings.Replace(name, "Meta-", "X-Amz-Meta-", 1), value)
	}
	return header
}

func TestS3MetadataStaysTrue(t *testing.T) {
	t.Parallel()
	const (
		encoded = "Content-Type: text/xml; Content-Encoding: gzip"
		neutral = "; Meta-Source: nlm; Meta-Batch-Size: 30000; Meta-Git-Sha: 1a2b3c4; Cache-Control: no-cache"
		ofBytes = "; Meta-Md5chksum: 1B2M2Y8AsgTpgAmY7PhCfg==; Meta-Sha256: e3b0c442; Meta-Uncompressed-Size: 44; Meta-Mtime: 1"
	)
	for _, c := range []struct{ in, content, header, out, want string }{
		{"a.xml.gz", gz(before), encoded + neutral + ofBytes, "a.xml.gz", encoded + neutral},
		{"a.xml.gz", gz(after), encoded + neutral + ofBytes, "a.xml.gz", encoded + neutral + ofBytes},
		{"a.xml.gz", gz(before + noise(9<<20)), encoded + neutral, "a.xml.gz", encoded + neutral},
		{"a.xml.gz", gz(after), encoded + ofBytes, "a.xml", "Content-Type: text/xml"},
		{"a.xml.gz", gz(before), encoded, "a.xml.zst", "Content-Type: text/xml; Content-Encoding: zstd"},
		{"a.xml.gz", gz(before), "Content-Type: application/x-gzip; Content-Disposition: attachment;filename=a.xml.gz", "a.xml", "Content-Type: application/xml"},
		{"a.xml.gz", gz(before), "Content-Type: application/gzip", "a.xml.zst", "Content-Type: application/zstd"},
		{"a.xml", before, "Content-Type: text/xml; Content-Encoding: aws-chunked", "a.xml.gz", "Content-Type: application/gzip"},
		{"a.pdf", "%PDF", "Content-Type: application/pdf" + ofBytes, "a.pdf", "Content-Type: application/pdf" + ofBytes},
	} {
		m := startS3Mock(t, nil)
		m.put("b/in/"+c.in, c.content, headerOf(c.header))
		args := []string{"s3://b/in", "-o", "s3://b/out"}
		if c.out != c.in {
			args = append(args, "--compress", map[string]string{"a.xml": "none", "a.xml.gz": "gzip", "a.xml.zst": "zstd"}[c.out])
		}
		m.place(t, nil).run(args...).exits(0)
		got := m.object("b/out/" + c.out)
		same(t, c.header+" as "+c.out, fmt.Sprint(got.header), fmt.Sprint(headerOf(c.want)))
		if strings.HasSuffix(c.out, ".gz") && !strings.HasPrefix(gunzip(t, got.content), after) {
			t.Errorf("%s has the wrong content", c.out)
		}
	}
}

// The input claims 100 GB, and breaks off once the first two parts have arrived.
func TestS3PartsHaveOneSizeThatFitsTheInput(t *testing.T) {
	t.Parallel()
	const claimed = 100e9
	m := startS3Mock(t, tree{"b/in/huge.bin": "x"})
	var parts atomic.Int64
	m.intercept(func(w http.ResponseWriter, r *http.Request) bool {
		switch {
		case r.URL.Query().Has("partNumber"):
			if size, err := io.Copy(io.Discard, r.Body); err == nil && size != 20<<20 { // the abort may cut one
				t.Errorf("a part has %d bytes", size)
			}
			parts.Add(1)
			w.Header().Set("ETag", `"p"`)
		case r.URL.Path != "/b/in/huge.bin":
			return false
		case r.Header.Get("Range") != "":
			writeS3Error(w, r, http.StatusForbidden, "AccessDenied")
		default:
			w.Header().Set("Content-Length", fmt.Sprint(int64(claimed)))
			for block := make([]byte, 1<<20); r.Method == http.MethodGet && parts.Load() < 2 && r.Context().Err() == nil; {
				_, _ = w.Write(block)
			}
		}
		return true
	})
	m.place(t, nil).run("s3://b/in", "-o", "s3://b/out").exits(2, "access denied")
	same(t, "two parts have arrived", parts.Load() >= 2, true)
	same(t, "open uploads", m.openUploads(), 0)
}

func TestS3CompletionIsNeverTakenOnTrust(t *testing.T) {
	t.Parallel()
	content := before + noise(9<<20)
	for name, fault := range map[string]func(m *s3Mock, w http.ResponseWriter, r *http.Request){
		"cut before it is done": func(_ *s3Mock, w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "  ") },
		"its answer is lost": func(m *s3Mock, _ http.ResponseWriter, r *http.Request) {
			m.serve(httptest.NewRecorder(), r)
			panic(http.ErrAbortHandler)
		},
	} {
		m := startS3Mock(t, nil)
		var struck atomic.Bool
		m.intercept(func(w http.ResponseWriter, r *http.Request) bool {
			isStruck := r.Method == http.MethodPost && r.URL.Query().Has("uploadId") && !struck.Swap(true)
			if isStruck {
				fault(m, w, r)
			}
			return isStruck
		})
		m.place(t, nil).fed(content).run("-o", "s3://b/a.xml").exits(0)
		same(t, name, m.tree("b")["a.xml"], strings.Replace(content, before, after, 1))
	}
}

// The run is stuck in a read of its standard input, and the service is slower than the forced exit.
func TestS3InterruptionAbortsTheUpload(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send an interrupt")
	}
	t.Parallel()
	for _, moment := range []string{"uploads", "partNumber"} {
		t.Run(moment, func(t *testing.T) {
			t.Parallel()
			m := startS3Mock(t, nil)
			var reached, gaveUp atomic.Bool
			signalled := make(chan struct{})
			m.intercept(func(_ http.ResponseWriter, r *http.Request) bool {
				if r.URL.Query().Has(moment) {
					reached.Store(true)
					<-signalled
				}
				if r.Method == http.MethodDelete {
					time.Sleep(1500 * time.Millisecond) // a service that is slower than the grace after a signal
					gaveUp.Store(r.Context().Err() != nil)
				}
				return false
			})
			c := m.place(t, nil).command(redate, "-o", "s3://b/a.xml")
			stdin, err := c.StdinPipe()
			must(t, err)
			must(t, c.Start())
			go io.WriteString(stdin, "<a>"+before+strings.Repeat("<p>"+strings.Repeat("text ", 200)+"</p>", 30_000))
			waitFor(t, moment, reached.Load)
			must(t, c.Process.Signal(os.Interrupt))
			close(signalled)
			c.wait().exits(130)
			same(t, "open uploads", m.openUploads(), 0)
			same(t, "the abort was cut short", gaveUp.Load(), false)
			sameTree(t, m.tree("b"), tree{})
		})
	}
}

func TestS3UploadsToADirectoryBucketAndOneThatTheRequesterPays(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, tree{"b--usw2-az1--x-s3/out/gone": ""})
	m.intercept(func(w http.ResponseWriter, r *http.Request) bool {
		if r.Header.Get("X-Amz-Request-Payer") != "requester" {
			t.Errorf("%s %s does not pay", r.Method, r.URL)
		}
		body, _ := io.ReadAll(r.Body)
		crc, digest := binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(body)), md5.Sum(body)
		switch {
		case r.Method == http.MethodPut && (r.Header.Get("X-Amz-Checksum-Crc32") != base64.StdEncoding.EncodeToString(crc) || r.Header.Get("Content-Md5") != ""),
			r.URL.Query().Has("uploads") && r.Header.Get("X-Amz-Checksum-Algorithm") != "CRC32",
			r.Method == http.MethodPost && r.URL.Query().Has("uploadId") && strings.Count(string(body), "<ChecksumCRC32>") != 2:
			t.Errorf("%s %s lacks its checksum", r.Method, r.URL)
		}
		// The mock itself plays the other kind of bucket.
		maps.DeleteFunc(r.Header, func(name string, _ []string) bool { return strings.Contains(name, "Checksum") })
		r.Header.Set("Content-Md5", base64.StdEncoding.EncodeToString(digest[:]))
		r.Body = io.NopCloser(bytes.NewReader(body))
		return false
	})
	filler := strings.Repeat(" ", 6<<20)
	p := m.place(t, tree{"in/a.xml": before, "in/large.xml": before + filler}).withKeys()
	p.run("in", "-o", "s3://b--usw2-az1--x-s3/out", "--delete", "--s3-requester-pays").exits(0)
	sameTree(t, m.tree("b--usw2-az1--x-s3/out"), tree{"a.xml": after, "large.xml": after + filler})
}
