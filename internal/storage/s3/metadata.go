package s3

import (
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/aws/aws-sdk-go-v2/aws"

	"github.com/redate/redate/internal/storage"
)

// s3Metadata is what an object has besides its bytes. Empty means absent.
type s3Metadata struct {
	contentType, contentEncoding                      string
	contentLanguage, contentDisposition, cacheControl string
	user                                              map[string]string // by names in lower case
}

func metadataOf(contentType, encoding, language, disposition, cacheControl *string, user map[string]string) s3Metadata {
	// aws-chunked tells how the object was uploaded, and some services store it.
	encodings := strings.FieldsFunc(aws.ToString(encoding), func(r rune) bool { return r == ',' || r == ' ' })
	encodings = slices.DeleteFunc(encodings, func(encoding string) bool { return encoding == "aws-chunked" })
	return s3Metadata{
		contentType:        aws.ToString(contentType),
		contentEncoding:    strings.Join(encodings, ", "),
		contentLanguage:    aws.ToString(language),
		contentDisposition: aws.ToString(disposition),
		cacheControl:       aws.ToString(cacheControl),
		user:               user,
	}
}

// inheritedMetadata returns as much of the original's metadata as is true of the output at key.
func inheritedMetadata(like storage.Model, key string) s3Metadata {
	original, isObject := like.Original.(*s3Object)
	if !isObject {
		return s3Metadata{}
	}
	m := original.metadata
	if like.IsCopy {
		return m
	}
	m.user = maps.Clone(m.user)
	maps.DeleteFunc(m.user, func(name, value string) bool { return describesBytes(name, value, original.info.Stamp) })
	if like.FromCodec != like.ToCodec {
		m.recode(like.ToCodec, key)
	}
	return m
}

// recode makes the type and the encoding name another compression, in the
// header in which the original named its own.
func (m *s3Metadata) recode(codec, key string) {
	toldByEncoding := namesCompression(m.contentEncoding)
	if toldByEncoding {
		m.contentEncoding = ""
	}
	if namesCompression(m.contentType) {
		m.contentType = plainType(key)
	}
	if strings.Contains(m.contentDisposition, "filename") {
		m.contentDisposition = "" // the name's suffix has changed
	}
	switch {
	case codec == "none":
	case toldByEncoding:
		m.contentEncoding = codec
	case !strings.HasSuffix(m.contentType, "/octet-stream"):
		m.contentType = "application/" + codec
	}
}

// namesCompression knows encodings such as x-gzip and types such as application/x-xz.
func namesCompression(header string) bool {
	header = strings.ToLower(header)
	words := []string{"gzip", "gunzip", "zstd", "bzip", "xz", "compressed"}
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(header, word) })
}

// plainType returns the type of an output's content without its compression.
func plainType(key string) string {
	key = strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(key), ".gz"), ".zst")
	switch path.Ext(key) {
	case ".xml", ".nxml":
		return "application/xml"
	case ".tar", ".tgz", ".tzst":
		return "application/x-tar"
	}
	return "application/octet-stream"
}

var (
	// Such as md5chksum and mtime (rclone), s3cmd-attrs, sha256, content-hash and uncompressed-size.
	staleName = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`md5|sha-?(1|224|256|384|512|3)|crc-?(32|64)|xxh|blake[23]|che?c?ksum|digest|s3cmd-attrs|last_modified_millis|` +
			`(^|[-_.]|content|file)(hash|crc|etag|mtime)($|[-_.])|(content|file|object|compressed|original)[-_.]?(size|length)|^(size|length|bytes)$`)
	})
	sizeName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`size|len|bytes`) })
)

// describesBytes reports whether an item of user metadata holds a digest, size
// or time of the original, by which other programs would judge the new bytes.
func describesBytes(name, value string, original storage.Stamp) bool {
	holdsETag := len(original.ETag) >= 32 && strings.Contains(strings.ToLower(value), original.ETag)
	holdsSize := value == strconv.FormatInt(original.Size, 10) && sizeName().MatchString(name)
	return holdsETag || holdsSize || staleName().MatchString(name)
}

// optional returns the value for a header that is left out if empty.
func optional(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
