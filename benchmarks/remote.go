package main

import (
	"encoding/xml"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/redate/redate/benchmarks/s3server"
)

const (
	delay        = 30 * time.Millisecond // about what S3 takes to answer
	outputBucket = "output"              // it is emptied before each run
)

// withDelayedS3 serves the programs' inputs on loopback. It returns a bench whose commands
// talk to that server, which rclone knows under the two names "from" and "to".
func (b *bench) withDelayedS3(runs []*measurement) (with *bench, stop func()) {
	server := s3server.New(delay)
	stored := map[string]bool{}
	for _, m := range runs {
		if in := m.reads; !stored[in.name] {
			stored[in.name] = true
			in.generate(func(leaf string, data []byte) { server.Store(bucket, in.name+"/"+leaf, data) })
		}
	}
	listening := httptest.NewServer(server)
	with = b.talkingTo(listening.URL)
	with.server = server
	with.env = append(with.env, "RCLONE_CONFIG="+os.DevNull)
	for _, remote := range []string{"FROM", "TO"} {
		for _, setting := range []string{"TYPE=s3", "PROVIDER=Other", "ENDPOINT=" + listening.URL, "ACCESS_KEY_ID=" + accessKey, "SECRET_ACCESS_KEY=" + secretKey} {
			with.env = append(with.env, "RCLONE_CONFIG_"+remote+"_"+setting)
		}
	}
	return with, listening.Close
}

// talkingTo returns a bench whose commands use an S3 endpoint.
func (b *bench) talkingTo(endpoint string) *bench {
	with := *b
	with.env = append(slices.Clip(b.env), "AWS_ENDPOINT_URL="+endpoint, "AWS_ACCESS_KEY_ID="+accessKey, "AWS_SECRET_ACCESS_KEY="+secretKey,
		"AWS_CONFIG_FILE="+os.DevNull, "AWS_SHARED_CREDENTIALS_FILE="+os.DevNull)
	return &with
}

// timeRequests is time for a program that talks to the delayed server. It notes the requests too.
func (b *bench) timeRequests(c comparison, m *measurement, stdout string) time.Duration {
	b.server.Take(outputBucket)
	b.server.TakeRequests()
	took := b.time(c, m, m.command, stdout)
	requests := b.server.TakeRequests()
	pages := requests[s3server.List]
	if pages*s3server.PageSize < m.reads.files {
		check(fmt.Errorf("%s cannot have listed %d keys in %d pages", m.name, m.reads.files, pages))
	}
	others := -pages
	for _, count := range requests {
		others += count
	}
	m.pages, m.requests = max(m.pages, pages), max(m.requests, others)
	return took
}

// saveOutputBucket brings what a program has written there to $OUT.
func (b *bench) saveOutputBucket() {
	objects := b.server.Take(outputBucket)
	if len(objects) > 0 {
		check(os.Remove(b.path("out")))
	}
	for key, data := range objects {
		name := filepath.Join(b.path("out"), key)
		check(os.MkdirAll(filepath.Dir(name), 0o777))
		check(os.WriteFile(name, data, 0o666))
	}
}

// listInTurn prints the keys under a prefix, and asks for each page when it has read the one before.
func listInTurn(prefix string) error {
	query := url.Values{"list-type": {"2"}, "prefix": {prefix}}
	for {
		body, err := request(http.MethodGet, os.Getenv("AWS_ENDPOINT_URL")+"/"+bucket+"?"+query.Encode(), nil)
		if err != nil {
			return err
		}
		var page struct {
			Keys                  []string `xml:"Contents>Key"`
			NextContinuationToken string
		}
		if err := xml.Unmarshal(body, &page); err != nil {
			return err
		}
		if _, err := fmt.Println(strings.Join(page.Keys, "\n")); err != nil || page.NextContinuationToken == "" {
			return err
		}
		query.Set("continuation-token", page.NextContinuationToken)
	}
}

// serveDirectory serves a directory's files as a bucket until it is killed. Its arguments are DIR PORT DELAY.
func serveDirectory(args []string) error {
	if len(args) != 3 {
		return errors.New("usage: benchmarks peer s3 DIR PORT DELAY, as in: tree 9000 30ms")
	}
	delay, err := time.ParseDuration(args[2])
	if err != nil {
		return err
	}
	server := s3server.New(delay)
	if err := server.Load(bucket, "", os.DirFS(args[0])); err != nil {
		return err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:"+args[1])
	if err != nil {
		return err
	}
	log.Printf("s3://%s is at http://%s", bucket, listener.Addr())
	return http.Serve(listener, server)
}
