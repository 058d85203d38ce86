package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"net/http"
	"net/url"
	"os"
	"strings"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
)

// S3Options is what the AWS_* variables do not say.
type S3Options struct {
	Endpoint      string // a URL; a bare host means https
	Profile       string // of the AWS configuration files; it outranks AWS_PROFILE and keys in variables
	Anonymous     bool   // read without credentials, even if there are some
	RequesterPays bool   // accept the cost of reading
	InstanceRole  bool   // credentials may come from the cloud machine or container

	OutputEndpoint string // replaces Endpoint for outputs
	OutputProfile  string // replaces Profile for outputs
}

// ForOutput returns the options under which outputs are written.
func (o S3Options) ForOutput() S3Options {
	o.Anonymous = false
	o.Endpoint = cmp.Or(o.OutputEndpoint, o.Endpoint)
	o.Profile = cmp.Or(o.OutputProfile, o.Profile)
	return o
}

// S3 is the buckets behind one endpoint. Its names are s3://bucket/key.
type S3 struct {
	client minio.Core
	pays   bool
}

const (
	s3Scheme = "s3://"
	s3Tries  = 5 // for one request, and for one object without progress
)

// IsS3 reports whether a name is in S3.
func IsS3(name string) bool { return strings.HasPrefix(name, s3Scheme) }

func splitS3(name string) (bucket, key string) {
	bucket, key, _ = strings.Cut(strings.TrimPrefix(name, s3Scheme), "/")
	return bucket, key
}

// NewS3 opens no connection yet. It takes credentials from the environment or
// the shared file, and never from a metadata service; with none it is anonymous.
func NewS3(options S3Options) (*S3, error) {
	endpoint := cmp.Or(options.Endpoint, os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"), "s3.amazonaws.com")
	if !strings.Contains(endpoint, "://") {
		endpoint = "https://" + endpoint
	}
	u, err := url.Parse(endpoint)
	if err != nil || u.User != nil || u.Scheme != "http" && u.Scheme != "https" || strings.Trim(u.Path, "/") != "" || u.RawQuery != "" {
		// The text is not repeated: it may hold a password.
		return nil, errors.New("the S3 endpoint must look like https://host or http://host:port, with no user name and no path")
	}
	var sources []credentials.Provider
	if !options.Anonymous {
		sources = []credentials.Provider{&credentials.EnvAWS{}, &credentials.FileAWSCredentials{}}
	}
	client, err := minio.NewCore(u.Host, &minio.Options{
		Creds:      credentials.NewChainCredentials(sources),
		Secure:     u.Scheme == "https",
		Region:     cmp.Or(os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION")),
		MaxRetries: s3Tries,
	})
	if err != nil {
		return nil, fmt.Errorf("the S3 endpoint: %w", err)
	}
	return &S3{*client, options.RequesterPays}, nil
}

const payerHeader = "x-amz-request-payer"

func (s *S3) getOptions() minio.GetObjectOptions {
	var options minio.GetObjectOptions
	if s.pays {
		options.Set(payerHeader, "requester")
	}
	return options
}

// explainS3 words an error by its code. A server's own message may quote the
// request, with its access key and token, so it is not passed on.
func explainS3(err error) error {
	response, isResponse := errors.AsType[minio.ErrorResponse](err)
	if !isResponse {
		return err
	}
	code := cmp.Or(response.Code, http.StatusText(response.StatusCode))
	switch {
	case code == minio.NoSuchBucket:
		return errors.New("the bucket does not exist (NoSuchBucket)")
	case response.StatusCode == http.StatusNotFound && code != minio.NoSuchUpload:
		return missingError{}
	case response.StatusCode == http.StatusPreconditionFailed:
		return ErrChanged
	case response.StatusCode == http.StatusForbidden:
		return fmt.Errorf("access denied (%s); check the credentials, and whether the bucket needs --s3-anonymous or --s3-requester-pays", code)
	}
	return fmt.Errorf("the S3 request failed (%s)", code)
}

type missingError struct{}

func (missingError) Error() string { return "no such object or prefix" }
func (missingError) Unwrap() error { return fs.ErrNotExist }

func objectInfo(object minio.ObjectInfo) Info {
	return Info{Stamp: Stamp{Size: object.Size, ETag: strings.Trim(object.ETag, `"`)}}
}

// Stat implements [Store]. A prefix with a key under it is a directory.
func (s *S3) Stat(ctx context.Context, name string) (Info, error) {
	bucket, key := splitS3(name)
	if key != "" && !strings.HasSuffix(key, "/") {
		object, err := s.client.StatObject(ctx, bucket, key, s.getOptions())
		if status := minio.ToErrorResponse(err).StatusCode; status != http.StatusNotFound && status != http.StatusForbidden {
			if err != nil || !strings.Contains(object.ContentType, "directory") {
				return objectInfo(object), explainS3(err)
			}
		}
	}
	for object := range s.list(ctx, name, 1) {
		return Info{Kind: Directory}, explainS3(object.Err)
	}
	if key != "" {
		return Info{}, missingError{}
	}
	return Info{Kind: Directory}, nil
}

func dirPrefix(name string) string { return strings.TrimSuffix(name, "/") + "/" }

func (s *S3) list(ctx context.Context, dir string, pageSize int) iter.Seq[minio.ObjectInfo] {
	bucket, prefix := splitS3(dirPrefix(dir))
	options := minio.ListObjectsOptions{Prefix: prefix, Recursive: true, MaxKeys: pageSize}
	if s.pays {
		options.Set(payerHeader, "requester")
	}
	return s.client.ListObjectsIter(ctx, bucket, options)
}

// Walk implements [Store]. It gives files only.
func (s *S3) Walk(ctx context.Context, root string) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		_, prefix := splitS3(dirPrefix(root))
		for object := range s.list(ctx, root, 1000) {
			if object.Err != nil {
				yield(Entry{Name: root, Kind: Directory}, explainS3(object.Err))
				return
			}
			rel := strings.TrimPrefix(object.Key, prefix)
			if !strings.HasSuffix(object.Key, "/") && !yield(Entry{Name: dirPrefix(root) + rel, Rel: rel, Info: new(objectInfo(object))}, nil) {
				return
			}
		}
	}
}

// Traits implements [Store].
func (s *S3) Traits() Traits { return Traits{Realm: s.client.EndpointURL().Host} }

// Remove implements [Store].
func (s *S3) Remove(ctx context.Context, name string) error {
	bucket, key := splitS3(name)
	return explainS3(s.client.RemoveObject(ctx, bucket, key, minio.RemoveObjectOptions{}))
}

// Join implements [Store].
func (*S3) Join(dir, rel string) (string, error) {
	if strings.Contains("/"+rel+"/", "/../") { // some servers resolve it
		return "", errors.New("its name would lead outside the output prefix")
	}
	return dirPrefix(dir) + rel, nil
}
