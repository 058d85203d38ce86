// Package s3server is an S3 server for benchmarks. It keeps its objects in memory,
// waits before each answer as a distant service does, and uses little CPU.
//
// Buckets are named in the path, and every bucket exists. No signature is checked.
// GET /_requests gives the counts of requests as JSON, and DELETE /_requests resets them too.
package s3server

import (
	"bytes"
	"cmp"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"strings"
	"sync"
	"time"
)

// Kind is a kind of request.
type Kind string

// The kinds of requests that are counted.
const (
	List      Kind = "list"
	Get       Kind = "get"
	Head      Kind = "head"
	Put       Kind = "put"
	Copy      Kind = "copy"
	Multipart Kind = "multipart"
	Delete    Kind = "delete"
	Other     Kind = "other"
)

// Server is an http.Handler.
type Server struct {
	delay time.Duration

	mu         sync.Mutex
	buckets    map[string]*bucket
	uploads    map[string]*upload
	lastUpload int
	requests   map[Kind]int
}

// New returns an empty server that waits for delay before each answer.
func New(delay time.Duration) *Server {
	return &Server{delay: delay, buckets: map[string]*bucket{}, uploads: map[string]*upload{}, requests: map[Kind]int{}}
}

func (s *Server) bucket(name string) *bucket {
	if s.buckets[name] == nil {
		s.buckets[name] = &bucket{objects: map[string]*object{}}
	}
	return s.buckets[name]
}

// Store adds an object without a request.
func (s *Server) Store(bucket, key string, data []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.bucket(bucket).put(key, newObject(data, nil))
}

// Load stores each file of a tree under a prefix.
func (s *Server) Load(bucket, prefix string, tree fs.FS) error {
	return fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(tree, name)
		if err == nil {
			s.Store(bucket, prefix+name, data)
		}
		return err
	})
}

// Take empties a bucket, and returns what it held by key.
func (s *Server) Take(bucket string) map[string][]byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	held := map[string][]byte{}
	for key, o := range s.bucket(bucket).objects {
		held[key] = o.data
	}
	delete(s.buckets, bucket)
	return held
}

// TakeRequests returns the counts of requests, and resets them.
func (s *Server) TakeRequests() map[Kind]int {
	s.mu.Lock()
	defer s.mu.Unlock()
	counts := s.requests
	s.requests = map[Kind]int{}
	return counts
}

// answer is made under the server's lock, and sent after the delay.
type answer struct {
	status int // 0 for 200
	etag   string
	body   []byte
	object *object // to be served in place of body
}

func failure(status int, code string) answer {
	return answer{status: status, body: fmt.Appendf(nil, "<Error><Code>%s</Code><Message>%[1]s</Message></Error>", code)}
}

var (
	invalid        = failure(http.StatusBadRequest, "InvalidArgument")
	noSuchKey      = failure(http.StatusNotFound, "NoSuchKey")
	changed        = failure(http.StatusPreconditionFailed, "PreconditionFailed")
	notImplemented = failure(http.StatusNotImplemented, "NotImplemented")
)

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == "/_requests" {
		s.mu.Lock()
		defer s.mu.Unlock()
		json.NewEncoder(w).Encode(s.requests)
		if r.Method == http.MethodDelete {
			clear(s.requests)
		}
		return
	}
	var sent *object
	if r.Method == http.MethodPut || r.Method == http.MethodPost {
		data := bytes.NewBuffer(make([]byte, 0, max(r.ContentLength, 0)+bytes.MinRead))
		if _, err := io.Copy(data, r.Body); err != nil {
			failure(http.StatusBadRequest, "IncompleteBody").send(w, r)
			return
		}
		sent = newObject(data.Bytes(), metadata(r.Header))
	}
	due := time.Now().Add(s.delay)
	s.mu.Lock()
	kind, a := s.route(r, sent)
	s.requests[kind]++
	s.mu.Unlock()
	time.Sleep(time.Until(due))
	a.send(w, r)
}

func (a answer) send(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	if o := a.object; o != nil {
		header.Set("Content-Type", "binary/octet-stream")
		header.Set("Etag", o.etag)
		for name, values := range o.header {
			header[name] = values
		}
		http.ServeContent(w, r, "", o.modified, bytes.NewReader(o.data))
		return
	}
	if a.etag != "" {
		header.Set("Etag", a.etag)
	}
	header.Set("Content-Type", "application/xml")
	header.Set("Content-Length", fmt.Sprint(len(a.body)))
	w.WriteHeader(cmp.Or(a.status, http.StatusOK))
	w.Write(a.body)
}

// metadata returns the headers that stay with an object.
func metadata(header http.Header) http.Header {
	kept := http.Header{}
	for name, values := range header {
		if strings.HasPrefix(name, "X-Amz-Meta-") || name == "Content-Type" || name == "Cache-Control" {
			kept[name] = values
		}
	}
	return kept
}

// route does what a request asks. sent is the body of a PUT or a POST.
func (s *Server) route(r *http.Request, sent *object) (Kind, answer) {
	name, key, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	b, query := s.bucket(name), r.URL.Query()
	switch {
	case query.Has("tagging") && r.Method == http.MethodGet:
		return Other, answer{body: []byte("<Tagging><TagSet/></Tagging>")}
	case query.Has("tagging"), query.Has("acl"), query.Has("location"), query.Has("versioning"), query.Has("versions"),
		strings.HasPrefix(r.Header.Get("X-Amz-Content-Sha256"), "STREAMING-"):
		return Other, notImplemented
	case query.Has("uploads"), query.Has("uploadId"):
		return Multipart, s.multipart(r, b, key, sent)
	case query.Has("delete") && r.Method == http.MethodPost:
		return Delete, b.deleteMany(sent.data)
	case key == "" && r.Method == http.MethodGet:
		return List, b.list(name, query)
	case key == "" && (r.Method == http.MethodHead || r.Method == http.MethodPut):
		return Other, answer{}
	case key == "":
		return Other, notImplemented
	case r.Method == http.MethodGet:
		return Get, read(b.objects[key], r.Header.Get("If-Match"))
	case r.Method == http.MethodHead:
		return Head, read(b.objects[key], r.Header.Get("If-Match"))
	case r.Method == http.MethodPut && r.Header.Get(copySource) != "":
		return Copy, s.copy(r.Header, b, key)
	case r.Method == http.MethodPut:
		return Put, b.write(r.Header, key, sent, answer{etag: sent.etag})
	case r.Method == http.MethodDelete:
		if o := b.objects[key]; o != nil && !o.matches(r.Header.Get("If-Match")) {
			return Delete, changed
		}
		delete(b.objects, key)
		return Delete, answer{status: http.StatusNoContent}
	}
	return Other, notImplemented
}

func (o *object) matches(ifMatch string) bool {
	return ifMatch == "" || ifMatch == "*" || ifMatch == o.etag
}

func read(o *object, ifMatch string) answer {
	switch {
	case o == nil:
		return noSuchKey
	case !o.matches(ifMatch):
		return changed
	}
	return answer{object: o}
}

// write stores an object and returns success, if the request's conditions hold.
func (b *bucket) write(header http.Header, key string, o *object, success answer) answer {
	old, ifMatch := b.objects[key], header.Get("If-Match")
	switch {
	case old == nil && ifMatch != "":
		return noSuchKey
	case old != nil && (!old.matches(ifMatch) || header.Get("If-None-Match") == "*"):
		return changed
	}
	b.put(key, o)
	return success
}

func (b *bucket) deleteMany(body []byte) answer {
	var request struct {
		Keys []string `xml:"Object>Key"`
	}
	if xml.Unmarshal(body, &request) != nil {
		return invalid
	}
	for _, key := range request.Keys {
		delete(b.objects, key)
	}
	return answer{body: []byte("<DeleteResult/>")}
}
