package corpus_test

import (
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/redate/redate/internal/testkit"
)

const (
	accessKey, secretKey = "testkey", "testsecret123"
	bucket               = "shelf" // SeaweedFS gives each bucket volumes of its own, so tests share one
)

// s3Server is SeaweedFS on loopback.
type s3Server struct {
	url    *url.URL
	client *s3.Client
}

// daemon starts a program that lives as long as the test.
func (p *place) daemon(program string, args ...string) {
	c := p.command(program, args...)
	c.WaitDelay = 1 // its children may keep its output open
	must(p, c.Start())
	p.Cleanup(func() {
		if _ = c.Wait(); p.Failed() {
			p.Logf("%s said: %s", program, c.stderr.Bytes()[max(0, c.stderr.Len()-1500):])
		}
	})
}

func startS3(t *testing.T) *s3Server {
	testkit.NeedPrograms(t, "weed")
	p := newPlace(t, tree{"s3.json": fmt.Sprintf(`{"identities":[{"name":"anonymous","actions":["Read","List"]},
		{"name":"test","credentials":[{"accessKey":%q,"secretKey":%q}],"actions":["Admin","Read","Write","List"]}]}`, accessKey, secretKey)})
	args := []string{"server", "-dir=.", "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false", "-master.volumeSizeLimitMB=256",
		"-volume.max=30", "-s3", "-s3.config=s3.json", "-s3.port.iceberg=0"}
	var reserved []net.Listener
	for _, flag := range []string{"s3.port", "s3.port.grpc", "master.port", "master.port.grpc", "volume.port", "volume.port.grpc", "filer.port", "filer.port.grpc"} {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		reserved, args = append(reserved, l), append(args, fmt.Sprintf("-%s=%d", flag, l.Addr().(*net.TCPAddr).Port))
	}
	for _, l := range reserved {
		l.Close()
	}
	p.daemon("weed", args...)
	s := &s3Server{url: &url.URL{Scheme: "http", Host: reserved[0].Addr().String()}}
	s.client = s3.New(s3.Options{
		BaseEndpoint: new(s.url.String()), UsePathStyle: true, Region: "us-east-1", Retryer: aws.NopRetryer{},
		Credentials: credentials.NewStaticCredentialsProvider(accessKey, secretKey, ""),
	})
	waitFor(t, "SeaweedFS", func() bool {
		_, _ = s.client.CreateBucket(t.Context(), &s3.CreateBucketInput{Bucket: new(bucket)}) // the upload tells
		return s.upload(t, "ready", "yes") == nil
	})
	return s
}

func (s *s3Server) place(t *testing.T, files tree) *place {
	return offlinePlace(t, files).withKeys().with("AWS_ENDPOINT_URL=" + s.url.String())
}

func (s *s3Server) upload(t *testing.T, key, content string) error {
	_, err := s.client.PutObject(t.Context(), &s3.PutObjectInput{Bucket: new(bucket), Key: &key, Body: strings.NewReader(content)})
	return err
}

// prefix names a directory that belongs to one test.
func prefix(t *testing.T, dir string) string { return t.Name() + "/" + dir }

func s3URL(t *testing.T, dir string) string { return "s3://" + bucket + "/" + prefix(t, dir) }

func (s *s3Server) write(t *testing.T, dir string, files tree) {
	for key, content := range files.under(prefix(t, dir)) {
		must(t, s.upload(t, key, content))
	}
}

func (s *s3Server) tree(t *testing.T, dir string) tree {
	return s.treeIn(t, bucket, prefix(t, dir)+"/")
}

func (s *s3Server) treeIn(t *testing.T, bucket, prefix string) tree {
	files := tree{}
	for pages := s3.NewListObjectsV2Paginator(s.client, &s3.ListObjectsV2Input{Bucket: &bucket, Prefix: &prefix}); pages.HasMorePages(); {
		page, err := pages.NextPage(t.Context())
		must(t, err)
		for _, listed := range page.Contents {
			object, err := s.client.GetObject(t.Context(), &s3.GetObjectInput{Bucket: &bucket, Key: listed.Key})
			must(t, err)
			files[strings.TrimPrefix(*listed.Key, prefix)] = readAll(t, object.Body)
			object.Body.Close()
		}
	}
	return files
}

// behind returns the same place with its requests going through meddle, which may pass them on.
func (s *s3Server) behind(p *place, meddle func(w http.ResponseWriter, r *http.Request, pass http.Handler)) *place {
	pass := httputil.NewSingleHostReverseProxy(s.url)
	pass.ErrorLog = log.New(io.Discard, "", 0)
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { meddle(w, r, pass) }))
	p.Cleanup(proxy.Close)
	return p.with("AWS_ENDPOINT_URL=" + proxy.URL)
}

func (s *s3Server) makeBucket(t *testing.T, name string) {
	_, err := s.client.CreateBucket(t.Context(), &s3.CreateBucketInput{Bucket: &name})
	must(t, err)
}
