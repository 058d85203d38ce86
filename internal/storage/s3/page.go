package s3

import (
	"context"
	"errors"
	"io/fs"
	"net/url"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
)

// s3Key is a key of a listing, without the listing's prefix.
type s3Key struct {
	rel      string
	size     int64
	etag     string
	isFolder bool // it is no object, but a name that has keys under it
}

// pageRequest asks for one page of the keys under a prefix.
type pageRequest struct {
	after   string // without the prefix; may be empty
	token   string // from the page before
	size    int32
	isLevel bool // the keys with a further slash come as their folders
}

const fullPage = 1000

// page is keys in the service's order.
type page struct {
	keys []s3Key
	next string // the token for the next page; empty for the last
}

func (s *Store) listPage(ctx context.Context, bucket, prefix string, r pageRequest) (p page, err error) {
	input := &s3.ListObjectsV2Input{Bucket: &bucket, Prefix: &prefix, MaxKeys: &r.size, ContinuationToken: optional(r.token), RequestPayer: s.payer()}
	input.EncodingType = types.EncodingTypeUrl // a key may hold what XML cannot
	if r.after != "" && r.token == "" {
		input.StartAfter = new(prefix + r.after)
	}
	if r.isLevel {
		input.Delimiter = new("/")
	}
	var answer *s3.ListObjectsV2Output
	err = s.request(ctx, bucket, func(inRegion func(*s3.Options)) (err error) {
		answer, err = s.client.ListObjectsV2(ctx, input, inRegion)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) { // an absent prefix is an empty listing, never a 404
		return p, errors.New("the endpoint has no such bucket, or is no S3 service (HTTP 404)")
	} else if err != nil {
		return p, err
	}
	p.keys = make([]s3Key, 0, len(answer.Contents))
	for _, object := range answer.Contents {
		p.keys = append(p.keys, s3Key{rel: aws.ToString(object.Key), size: aws.ToInt64(object.Size), etag: bareETag(object.ETag)})
	}
	for _, folder := range answer.CommonPrefixes {
		p.keys = append(p.keys, s3Key{rel: aws.ToString(folder.Prefix)})
	}
	for i := range p.keys {
		name, hasPrefix := p.keys[i].rel, false
		if answer.EncodingType == types.EncodingTypeUrl {
			name, err = url.QueryUnescape(name)
		}
		if p.keys[i].rel, hasPrefix = strings.CutPrefix(name, prefix); err != nil || !hasPrefix {
			return page{}, errors.New("the service's listing has a key that is garbled or outside the prefix")
		}
	}
	next := aws.ToString(answer.NextContinuationToken)
	if hasMore := aws.ToBool(answer.IsTruncated) || answer.IsTruncated == nil && next != ""; !hasMore {
		return p, nil
	}
	if p.next = next; next == "" || next == r.token {
		return page{}, errors.New("the service ends the listing early, and does not say where it goes on")
	}
	return p, nil
}
