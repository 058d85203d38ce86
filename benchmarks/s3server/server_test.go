package s3server

import (
	"cmp"
	"encoding/xml"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

func ask(s *Server, method, target, body string, header ...string) *httptest.ResponseRecorder {
	r, w := httptest.NewRequest(method, target, strings.NewReader(body)), httptest.NewRecorder()
	for pair := range slices.Chunk(header, 2) {
		r.Header.Set(pair[0], pair[1])
	}
	s.ServeHTTP(w, r)
	return w
}

func TestPagesHoldEachEntryOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	word := func(length int) (text string) {
		for range length {
			text += string("a/+ <"[random.IntN(5)])
		}
		return text
	}
	s, keys := New(0), map[string]bool{}
	for range 300 {
		key := "k" + word(random.IntN(5))
		if keys[key] = random.IntN(4) > 0; keys[key] {
			s.Store("b", key, nil)
		} else {
			ask(s, "DELETE", "/b/"+url.PathEscape(key), "")
		}
		prefix, delimiter, isV2 := "k"+word(random.IntN(2)), []string{"", "/"}[random.IntN(2)], random.IntN(2) == 0
		entries := map[string]bool{}
		for key, exists := range keys {
			if rest, found := strings.CutPrefix(key, prefix); found && exists {
				if head, _, isFolder := strings.Cut(rest, "/"); isFolder && delimiter != "" {
					key = prefix + head + "/"
				}
				entries[key] = true
			}
		}
		query := url.Values{"prefix": {prefix}, "delimiter": {delimiter}, "max-keys": {strconv.Itoa(1 + random.IntN(9))}, "encoding-type": {"url"}}
		if isV2 {
			query.Set("list-type", "2")
		}
		if got, want := listAll(t, s, query), slices.Sorted(maps.Keys(entries)); !slices.Equal(got, want) {
			t.Fatalf("%v lists %q, want %q", query, got, want)
		}
	}
}

func listAll(t *testing.T, s *Server, query url.Values) (entries []string) {
	unescape := func(text string) string {
		plain, err := url.QueryUnescape(text)
		if err != nil {
			t.Fatal(err)
		}
		return plain
	}
	for {
		var page struct {
			Keys                              []string `xml:"Contents>Key"`
			Folders                           []string `xml:"CommonPrefixes>Prefix"`
			IsTruncated                       bool
			NextMarker, NextContinuationToken string
		}
		if err := xml.Unmarshal(ask(s, "GET", "/b?"+query.Encode(), "").Body.Bytes(), &page); err != nil {
			t.Fatal(err)
		}
		start := len(entries)
		for _, entry := range append(page.Keys, page.Folders...) {
			entries = append(entries, unescape(entry))
		}
		if slices.Sort(entries[start:]); !page.IsTruncated {
			return entries
		}
		query.Set("marker", unescape(page.NextMarker))
		query.Set("continuation-token", page.NextContinuationToken)
	}
}

func TestObjects(t *testing.T) {
	const delay = time.Millisecond
	s := New(delay)
	etag := newObject([]byte("text"), nil).etag
	part := "<Part><PartNumber>1</PartNumber><ETag>" + etag + "</ETag></Part>"
	for _, step := range []struct {
		method, target, body string
		header               []string
		status               int
		want                 string // a part of the answer
	}{
		{method: "HEAD", target: "/b/k", status: 404},
		{method: "PUT", target: "/b/k", body: "text", header: []string{"If-None-Match", "*"}},
		{method: "PUT", target: "/b/k", body: "other", header: []string{"If-None-Match", "*"}, status: 412},
		{method: "GET", target: "/b/k", header: []string{"If-Match", etag, "Range", "bytes=1-2"}, status: 206, want: "ex"},
		{method: "GET", target: "/b/k", header: []string{"If-Match", `"old"`}, status: 412},
		{method: "PUT", target: "/c/copy", header: []string{copySource, "b/k"}},
		{method: "DELETE", target: "/b/k", status: 204},
		{method: "GET", target: "/b/k", status: 404, want: "NoSuchKey"},
		{method: "GET", target: "/c/copy", want: "text"},
		{method: "POST", target: "/b/parts?uploads", want: "<UploadId>1<"},
		{method: "PUT", target: "/b/parts?uploadId=1&partNumber=1", body: "text"},
		{method: "GET", target: "/b/parts", status: 404},
		{method: "POST", target: "/b/parts?uploadId=1", body: "<list>" + part + "</list>"},
		{method: "GET", target: "/b/parts", want: "text"},
	} {
		start := time.Now()
		got := ask(s, step.method, step.target, step.body, step.header...)
		if status := cmp.Or(step.status, http.StatusOK); got.Code != status || !strings.Contains(got.Body.String(), step.want) {
			t.Errorf("%s %s gives %d %q, want %d with %q", step.method, step.target, got.Code, got.Body, status, step.want)
		}
		if took := time.Since(start); took < delay {
			t.Errorf("%s %s is answered after %v, want at least %v", step.method, step.target, took, delay)
		}
	}
	want := map[Kind]int{Head: 1, Put: 2, Get: 6, Copy: 1, Delete: 1, Multipart: 3}
	if got := s.TakeRequests(); !maps.Equal(got, want) {
		t.Errorf("the counts are %v, want %v", got, want)
	}
	if got := s.TakeRequests(); len(got) > 0 {
		t.Errorf("the counts after a reset are %v, want none", got)
	}
}
