package corpus_test

import (
	"crypto/md5"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
)

// offlinePlace is a place whose commands see none of the user's AWS files and
// reach nothing but loopback. A request for any other host or for the metadata
// service goes to a trap, which fails the test.
func offlinePlace(t *testing.T, files tree) *place {
	trap := loopbackServer(t, func(w http.ResponseWriter, r *http.Request) {
		t.Errorf("a request has strayed: %s %s%s", r.Method, r.Host, r.URL.Path)
		w.WriteHeader(http.StatusForbidden)
	})
	p := newPlace(t, files)
	return p.with("HOME="+p.dir, "USERPROFILE="+p.dir, "AWS_CONFIG_FILE="+os.DevNull, "AWS_EC2_METADATA_SERVICE_ENDPOINT="+trap,
		"HTTP_PROXY="+trap, "HTTPS_PROXY="+trap, "NO_PROXY=", "no_proxy=")
}

func (p *place) withKeys() *place {
	return p.with("AWS_ACCESS_KEY_ID="+accessKey, "AWS_SECRET_ACCESS_KEY="+secretKey)
}

// loopbackServer returns the URL of a server that lives as long as the test.
func loopbackServer(t *testing.T, handle http.HandlerFunc) string {
	server := httptest.NewServer(handle)
	t.Cleanup(server.Close)
	return server.URL
}

// s3Mock is a small S3 service in memory, for what SeaweedFS will not do.
// Its names are bucket/key. It checks no signature.
type s3Mock struct {
	url string

	mu       sync.Mutex
	objects  map[string]mockObject
	uploads  map[string]*mockUpload
	reorder  func(names []string) // of a listing, which is sorted otherwise
	meddle   func(w http.ResponseWriter, r *http.Request) (answered bool)
	requests []*http.Request
}

type mockObject struct {
	content, etag string
	header        http.Header
}

type mockUpload struct {
	header http.Header
	parts  []string
}

func startS3Mock(t *testing.T, files tree) *s3Mock {
	m := &s3Mock{objects: map[string]mockObject{}, uploads: map[string]*mockUpload{}}
	for name, content := range files {
		m.put(name, content, nil)
	}
	m.url = loopbackServer(t, func(w http.ResponseWriter, r *http.Request) {
		m.mu.Lock()
		m.requests = append(m.requests, r)
		meddle := m.meddle
		m.mu.Unlock()
		if meddle == nil || !meddle(w, r) {
			m.serve(w, r)
		}
	})
	return m
}

// place has the mock as its endpoint, and no credentials.
func (m *s3Mock) place(t *testing.T, files tree) *place {
	return offlinePlace(t, files).with("AWS_ENDPOINT_URL_S3=" + m.url)
}

// intercept lets meddle see each request first, and answer it if it likes.
func (m *s3Mock) intercept(meddle func(w http.ResponseWriter, r *http.Request) (answered bool)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.meddle = meddle
}

// refuse answers the requests that match with an error.
func (m *s3Mock) refuse(status int, code string, matches func(*http.Request) bool) {
	m.intercept(func(w http.ResponseWriter, r *http.Request) bool {
		isRefused := matches(r)
		if isRefused {
			writeS3Error(w, r, status, code)
		}
		return isRefused
	})
}

// writeS3Error quotes the request's credentials, as real services do.
func writeS3Error(w http.ResponseWriter, r *http.Request, status int, code string) {
	w.WriteHeader(status)
	fmt.Fprintf(w, "<Error><Code>%s</Code><Message>%s %s</Message></Error>", code, r.Header.Get("Authorization"), r.Header.Get("X-Amz-Security-Token"))
}

func isListing(r *http.Request) bool { return r.URL.Query().Has("list-type") }

// signedWith returns the access key and the region of a request's signature.
func signedWith(r *http.Request) (key, region string) {
	_, scope, _ := strings.Cut(r.Header.Get("Authorization"), "Credential=")
	fields := strings.Split(scope+"//", "/")
	return fields[0], fields[2]
}

// seen returns the requests since the last call.
func (m *s3Mock) seen() []*http.Request {
	m.mu.Lock()
	defer m.mu.Unlock()
	requests := m.requests
	m.requests = nil
	return requests
}

// signers returns each key@region that has signed a request since the last call. "@" is anonymous.
func (m *s3Mock) signers() string {
	var signers []string
	for _, r := range m.seen() {
		key, region := signedWith(r)
		signers = append(signers, key+"@"+region)
	}
	slices.Sort(signers)
	return strings.Join(slices.Compact(signers), " ")
}

func (m *s3Mock) put(name, content string, header http.Header) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.objects[name] = mockObject{content, fmt.Sprintf(`"%x"`, md5.Sum([]byte(content))), header}
}

func (m *s3Mock) object(name string) mockObject {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.objects[name]
}

func (m *s3Mock) tree(dir string) tree {
	m.mu.Lock()
	defer m.mu.Unlock()
	files := tree{}
	for name, object := range m.objects {
		if rel, found := strings.CutPrefix(name, dir+"/"); found {
			files[rel] = object.content
		}
	}
	return files
}

func (m *s3Mock) openUploads() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.uploads)
}
