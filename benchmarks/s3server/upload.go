package s3server

import (
	"encoding/xml"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const copySource = "X-Amz-Copy-Source"

// upload is a multipart upload that has not ended.
type upload struct {
	header http.Header
	parts  map[string]*object // by number
}

// source reads the object that a request wants copied.
func (s *Server) source(header http.Header) answer {
	path, err := url.PathUnescape(header.Get(copySource))
	if err != nil {
		return invalid
	}
	name, key, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	return read(s.bucket(name).objects[key], header.Get(copySource+"-If-Match"))
}

func result(name string, o *object) answer {
	return answer{body: fmt.Appendf(nil, "<%s><ETag>%s</ETag><LastModified>%s</LastModified></%[1]s>", name, o.etag, o.modified.Format(time.RFC3339))}
}

func (s *Server) copy(header http.Header, b *bucket, key string) answer {
	source := s.source(header)
	if source.object == nil {
		return source
	}
	o := *source.object
	o.modified = time.Now().UTC().Truncate(time.Second)
	if header.Get("X-Amz-Metadata-Directive") == "REPLACE" {
		o.header = metadata(header)
	}
	return b.write(header, key, &o, result("CopyObjectResult", &o))
}

func (s *Server) multipart(r *http.Request, b *bucket, key string, sent *object) answer {
	query := r.URL.Query()
	id := query.Get("uploadId")
	u := s.uploads[id]
	switch {
	case r.Method == http.MethodGet || r.Method == http.MethodHead:
		return notImplemented
	case r.Method == http.MethodPost && query.Has("uploads"):
		s.lastUpload++
		id = strconv.Itoa(s.lastUpload)
		s.uploads[id] = &upload{sent.header, map[string]*object{}}
		return answer{body: fmt.Appendf(nil, "<InitiateMultipartUploadResult><UploadId>%s</UploadId></InitiateMultipartUploadResult>", id)}
	case u == nil:
		return failure(http.StatusNotFound, "NoSuchUpload")
	case r.Method == http.MethodPut && r.Header.Get(copySource) != "":
		return s.copyPart(r.Header, u, query.Get("partNumber"))
	case r.Method == http.MethodPut:
		u.parts[query.Get("partNumber")] = sent
		return answer{etag: sent.etag}
	case r.Method == http.MethodPost:
		o := u.join(sent.data)
		if o == nil {
			return failure(http.StatusBadRequest, "InvalidPart")
		}
		delete(s.uploads, id)
		return b.write(r.Header, key, o, result("CompleteMultipartUploadResult", o))
	case r.Method == http.MethodDelete:
		delete(s.uploads, id)
		return answer{status: http.StatusNoContent}
	}
	return notImplemented
}

func (s *Server) copyPart(header http.Header, u *upload, number string) answer {
	source := s.source(header)
	if source.object == nil {
		return source
	}
	data := source.object.data
	if span := header.Get(copySource + "-Range"); span != "" {
		var first, last uint
		if _, err := fmt.Sscanf(span, "bytes=%d-%d", &first, &last); err != nil || first > last || last >= uint(len(data)) {
			return invalid
		}
		data = data[first : last+1]
	}
	u.parts[number] = newObject(data, nil)
	return result("CopyPartResult", u.parts[number])
}

// join makes an object of the parts that a request lists. It returns nil if the list is wrong.
func (u *upload) join(list []byte) *object {
	var request struct {
		Part []struct{ PartNumber, ETag string }
	}
	if xml.Unmarshal(list, &request) != nil || len(request.Part) == 0 {
		return nil
	}
	var data, etags []byte
	for _, listed := range request.Part {
		part := u.parts[listed.PartNumber]
		if part == nil || strings.Trim(part.etag, `"`) != strings.Trim(listed.ETag, `"`) {
			return nil
		}
		data, etags = append(data, part.data...), append(etags, part.etag...)
	}
	o := newObject(etags, u.header) // as in S3, the ETag is no digest of the data
	o.data, o.etag = data, fmt.Sprintf(`%s-%d"`, strings.TrimSuffix(o.etag, `"`), len(request.Part))
	return o
}
