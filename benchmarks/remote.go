package main

import (
	"errors"
	"log"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/redate/redate/benchmarks/s3server"
)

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
