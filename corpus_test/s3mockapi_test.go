package corpus_test

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"encoding/base64"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
)

// serve answers a request as S3 does, but refuses checksum headers as other services do.
func (m *s3Mock) serve(w http.ResponseWriter, r *http.Request) {
	name := r.URL.Path[1:]
	body, err := io.ReadAll(r.Body)
	digest := md5.Sum(body)
	switch object := m.object(name); {
	case err != nil:
	case hasChecksumHeader(r):
		writeS3Error(w, r, http.StatusNotImplemented, "NotImplemented")
	case r.Method == http.MethodPut && r.Header.Get("Content-Md5") != base64.StdEncoding.EncodeToString(digest[:]):
		writeS3Error(w, r, http.StatusBadRequest, "InvalidDigest")
	case isListing(r):
		m.list(w, strings.TrimSuffix(name, "/")+"/", r.URL.Query())
	case r.URL.Query().Has("uploads"), r.URL.Query().Has("uploadId"):
		m.serveUpload(w, r, name, body)
	case r.Method == http.MethodPut:
		m.put(name, string(body), storedHeaders(r))
		w.Header().Set("ETag", m.object(name).etag)
	case r.Method == http.MethodDelete:
		m.mu.Lock()
		defer m.mu.Unlock()
		delete(m.objects, name)
		w.WriteHeader(http.StatusNoContent)
	case object.etag == "":
		writeS3Error(w, r, http.StatusNotFound, "NoSuchKey")
	default:
		w.Header().Set("Content-Type", "binary/octet-stream")
		w.Header().Set("Content-Length", strconv.Itoa(len(object.content)))
		w.Header().Set("ETag", object.etag)
		maps.Copy(w.Header(), object.header)
		http.ServeContent(w, r, "", time.Time{}, strings.NewReader(object.content))
	}
}

func hasChecksumHeader(r *http.Request) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(r.Header)), func(name string) bool {
		return strings.Contains(name, "Checksum") || name == "X-Amz-Trailer"
	})
}

func storedHeaders(r *http.Request) http.Header {
	header := r.Header.Clone()
	maps.DeleteFunc(header, func(name string, _ []string) bool {
		standard := []string{"Content-Type", "Content-Encoding", "Content-Language", "Content-Disposition", "Cache-Control"}
		return !slices.Contains(standard, name) && !strings.HasPrefix(name, "X-Amz-Meta-")
	})
	return header
}

// list gives pages of three keys at most.
func (m *s3Mock) list(w http.ResponseWriter, bucket string, query url.Values) {
	m.mu.Lock()
	defer m.mu.Unlock()
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(m.objects)), func(name string) bool { return !strings.HasPrefix(name, bucket+query.Get("prefix")) })
	if m.reorder != nil {
		m.reorder(names)
	}
	from, _ := strconv.Atoi(query.Get("continuation-token"))
	most, _ := strconv.Atoi(cmp.Or(query.Get("max-keys"), "1000"))
	to := min(from+min(most, 3), len(names))
	fmt.Fprintf(w, "<ListBucketResult><EncodingType>url</EncodingType><IsTruncated>%t</IsTruncated>", to < len(names))
	for _, name := range names[from:to] {
		fmt.Fprintf(w, "<Contents><Key>%s</Key><Size>%d</Size><ETag>%s</ETag></Contents>", url.QueryEscape(name[len(bucket):]), len(m.objects[name].content), m.objects[name].etag)
	}
	if to < len(names) {
		fmt.Fprintf(w, "<NextContinuationToken>%d</NextContinuationToken>", to)
	}
	fmt.Fprint(w, "</ListBucketResult>")
}

// serveUpload takes one upload at a time for each name, and parts of one size only, as Cloudflare R2 does.
func (m *s3Mock) serveUpload(w http.ResponseWriter, r *http.Request, name string, body []byte) {
	m.mu.Lock()
	defer m.mu.Unlock()
	switch upload := m.uploads[name]; {
	case r.URL.Query().Has("uploads"):
		m.uploads[name] = &mockUpload{header: storedHeaders(r)}
		fmt.Fprint(w, "<InitiateMultipartUploadResult><UploadId>1</UploadId></InitiateMultipartUploadResult>")
	case upload == nil:
		writeS3Error(w, r, http.StatusNotFound, "NoSuchUpload")
	case r.Method == http.MethodPut:
		number, _ := strconv.Atoi(r.URL.Query().Get("partNumber"))
		upload.parts = append(upload.parts[:number-1], string(body))
		w.Header().Set("ETag", fmt.Sprintf(`"%x"`, md5.Sum(body)))
	case r.Method == http.MethodDelete:
		delete(m.uploads, name)
		w.WriteHeader(http.StatusNoContent)
	case bytes.Count(body, []byte("<Part>")) != len(upload.parts),
		slices.ContainsFunc(upload.parts[:len(upload.parts)-1], func(part string) bool { return len(part) != len(upload.parts[0]) }):
		writeS3Error(w, r, http.StatusBadRequest, "InvalidPart")
	default:
		sum := md5.New()
		for _, part := range upload.parts {
			digest := md5.Sum([]byte(part))
			sum.Write(digest[:])
		}
		m.objects[name] = mockObject{strings.Join(upload.parts, ""), fmt.Sprintf(`"%x-%d"`, sum.Sum(nil), len(upload.parts)), upload.header}
		delete(m.uploads, name)
		fmt.Fprintf(w, "<CompleteMultipartUploadResult><ETag>%s</ETag></CompleteMultipartUploadResult>", m.objects[name].etag)
	}
}
