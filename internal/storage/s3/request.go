package s3

import (
	"context"
	"errors"
	"strings"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
)

// s3Call makes one call of the SDK, to which it passes inRegion.
type s3Call func(inRegion func(*s3.Options)) error

// request makes a call in the bucket's region, and repeats it while it may yet succeed.
func (s *Store) request(ctx context.Context, bucket string, call s3Call) error {
	if bucket == "" { // as from s3://$UNSET/prefix, where a server may take the prefix for the bucket
		return errors.New("the name has no bucket; it must look like s3://bucket/key")
	}
	return s.retrier.do(ctx, func() *s3Error { return s.attempt(ctx, bucket, call) })
}

// attempt makes a call, and makes it again at once if the answer tells what to
// mend: the region, expired keys, or a wrong clock, which the SDK corrects by itself.
func (s *Store) attempt(ctx context.Context, bucket string, call s3Call) (failure *s3Error) {
	for range 3 {
		if failure = s.credentials.refresh(ctx); failure != nil {
			return failure
		}
		region := s.regionOf(bucket)
		failure = s.throttle.do(ctx, func() *s3Error {
			if err := call(inRegion(region)); err != nil {
				return classifyS3(err)
			}
			return nil
		})
		if failure == nil {
			return nil
		}
		if failure.isRedirect() && failure.region == "" {
			failure.region = s.askRegion(ctx, bucket, region)
		}
		if failure.region != "" && failure.region != region {
			s.regions.Store(bucket, failure.region)
		} else if failure.code == "ExpiredToken" || failure.code == "TokenRefreshRequired" {
			s.credentials.forget()
		} else if failure.code != "RequestTimeTooSkewed" {
			break
		}
	}
	if failure.isDenial() {
		failure.message += "; " + s.adviceOnDenial()
	}
	return failure
}

func inRegion(region string) func(*s3.Options) {
	return func(o *s3.Options) { o.Region = region }
}

func (s *Store) regionOf(bucket string) string {
	if region, known := s.regions.Load(bucket); known {
		return region.(string)
	}
	return s.firstRegion
}

// askRegion needs no right: Amazon names a bucket's region even when it refuses HeadBucket.
func (s *Store) askRegion(ctx context.Context, bucket, guess string) string {
	answer, err := s.client.HeadBucket(ctx, &s3.HeadBucketInput{Bucket: &bucket}, inRegion(guess))
	switch {
	case err != nil:
		return classifyS3(err).region
	case answer.BucketRegion != nil:
		return *answer.BucketRegion
	}
	return ""
}

func (s *Store) adviceOnDenial() string {
	if s.credentials.provider == nil {
		return "the request had no credentials: it may need a profile, keys or --s3-instance-role, and with them --s3-requester-pays"
	}
	if s.pays {
		return "check the rights of the credentials from " + s.credentials.origin
	}
	return "check the rights of the credentials from " + s.credentials.origin + ", and whether the bucket needs --s3-anonymous or --s3-requester-pays"
}

// payer is the value of a request's RequestPayer field.
func (s *Store) payer() types.RequestPayer {
	if s.pays {
		return types.RequestPayerRequester
	}
	return ""
}

func isDirectoryBucket(bucket string) bool { return strings.HasSuffix(bucket, "--x-s3") }
