package s3server

import (
	"cmp"
	"encoding/hex"
	"html"
	"net/url"
	"sort"
	"strconv"
	"strings"
	"time"
)

// PageSize is the most entries in one page of a listing.
const PageSize = 1000

// element appends an XML element whose text is escaped already.
func element(dst []byte, name, text string) []byte {
	for _, part := range [...]string{"<", name, ">", text, "</", name, ">"} {
		dst = append(dst, part...)
	}
	return dst
}

// list answers ListObjects and ListObjectsV2.
func (b *bucket) list(name string, query url.Values) answer {
	prefix, delimiter, isV2 := query.Get("prefix"), query.Get("delimiter"), query.Get("list-type") == "2"
	token, tokenErr := hex.DecodeString(query.Get("continuation-token"))
	limit, limitErr := strconv.Atoi(cmp.Or(query.Get("max-keys"), "1000"))
	if tokenErr != nil || limitErr != nil || limit < 0 {
		return invalid
	}
	limit = min(limit, PageSize)
	after := query.Get("marker")
	if isV2 {
		after = cmp.Or(string(token), query.Get("start-after"))
	}
	body := element([]byte(`<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">`), "Name", html.EscapeString(name))
	escape := html.EscapeString
	if query.Get("encoding-type") == "url" {
		escape = func(key string) string { return strings.ReplaceAll(url.QueryEscape(key), "%2F", "/") }
		body = element(body, "EncodingType", "url")
	}
	body = element(element(body, "Prefix", escape(prefix)), "MaxKeys", strconv.Itoa(limit))

	keys := b.keys()
	skipTo := func(found func(key string) bool) {
		keys = keys[sort.Search(len(keys), func(i int) bool { return found(keys[i]) }):]
	}
	skipTo(func(key string) bool { return key >= prefix && key > after })
	var folders []byte
	count, truncated := 0, false
	for limit > 0 && len(keys) > 0 && strings.HasPrefix(keys[0], prefix) {
		entry, o := keys[0], b.objects[keys[0]]
		if keys = keys[1:]; o == nil {
			continue
		}
		head, _, isFolder := strings.Cut(entry[len(prefix):], delimiter)
		if isFolder = isFolder && delimiter != ""; isFolder {
			entry = prefix + head + delimiter
			skipTo(func(key string) bool { return !strings.HasPrefix(key, entry) })
			if entry <= after {
				continue
			}
		}
		if truncated = count == limit; truncated {
			break
		}
		count, after = count+1, entry
		if isFolder {
			folders = append(element(append(folders, "<CommonPrefixes>"...), "Prefix", escape(entry)), "</CommonPrefixes>"...)
		} else {
			body = o.appendEntry(body, escape(entry))
		}
	}
	body = element(append(body, folders...), "IsTruncated", strconv.FormatBool(truncated))
	if isV2 {
		body = element(body, "KeyCount", strconv.Itoa(count))
	}
	if truncated && isV2 {
		body = element(body, "NextContinuationToken", hex.EncodeToString([]byte(after)))
	} else if truncated {
		body = element(body, "NextMarker", escape(after))
	}
	return answer{body: append(body, "</ListBucketResult>"...)}
}

func (o *object) appendEntry(dst []byte, key string) []byte {
	dst = element(append(dst, "<Contents>"...), "Key", key)
	dst = o.modified.AppendFormat(append(dst, "<LastModified>"...), time.RFC3339)
	dst = append(dst[:len(dst)-len("Z")], ".000Z</LastModified><ETag>&quot;"...)
	dst = append(append(dst, strings.Trim(o.etag, `"`)...), "&quot;</ETag><Size>"...)
	dst = strconv.AppendInt(dst, int64(len(o.data)), 10)
	return append(dst, "</Size><StorageClass>STANDARD</StorageClass></Contents>"...)
}
