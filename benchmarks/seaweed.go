package main

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"time"
)

const (
	bucket               = "shelf"
	accessKey, secretKey = "benchmark", "benchmark-secret"
)

// withS3 starts SeaweedFS on loopback and uploads an input. It returns a bench
// whose commands talk to that server.
func (b *bench) withS3(in input) (with *bench, stop func()) {
	b.shell("rm -rf seaweed; mkdir seaweed")
	// redate signs its requests. The uploads and downloads here do not.
	identities := fmt.Sprintf(`{"identities":[{"name":"anonymous","actions":["Admin","Read","Write","List"]},
		{"name":"redate","credentials":[{"accessKey":%q,"secretKey":%q}],"actions":["Read","Write","List"]}]}`, accessKey, secretKey)
	check(os.WriteFile(b.path("seaweed/s3.json"), []byte(identities), 0o666))
	args := []string{"server", "-dir=.", "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false", "-master.volumeSizeLimitMB=1024",
		"-volume.max=30", "-s3", "-s3.config=s3.json", "-s3.port.iceberg=0"}
	flags := []string{"s3.port", "s3.port.grpc", "master.port", "master.port.grpc", "volume.port", "volume.port.grpc", "filer.port", "filer.port.grpc"}
	ports := freePorts(len(flags))
	for i, flag := range flags {
		args = append(args, fmt.Sprintf("-%s=%d", flag, ports[i]))
	}
	server := b.command("weed", args...)
	server.Dir = b.path("seaweed")
	check(server.Start())
	stop = sync.OnceFunc(func() {
		server.Process.Kill()
		server.Wait()
		os.RemoveAll(server.Dir)
	})
	atExit = append(atExit, stop)

	endpoint := fmt.Sprint("http://127.0.0.1:", ports[0])
	check(awaitBucket(endpoint + "/" + bucket))
	for i := range in.files {
		data, err := os.ReadFile(in.path(b.path(in.name), i))
		check(err)
		_, err = request(http.MethodPut, endpoint+"/"+bucket+"/"+in.name+"/"+in.leaf(i), data)
		check(err)
	}
	return b.talkingTo(endpoint), stop
}

func freePorts(count int) (ports []int) {
	for range count {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		check(err)
		defer l.Close() // only at the end, so that no port comes twice
		ports = append(ports, l.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

// awaitBucket makes a bucket, and waits until it takes an object.
func awaitBucket(url string) (err error) {
	for deadline := time.Now().Add(2 * time.Minute); time.Now().Before(deadline); time.Sleep(200 * time.Millisecond) {
		request(http.MethodPut, url, nil) // the upload tells whether the bucket is there
		_, err = request(http.MethodPut, url+"/ready", []byte("yes"))
		if err == nil {
			return nil
		}
	}
	return fmt.Errorf("SeaweedFS has not started: %w", err)
}

// fetchAll downloads into a new directory the objects under a prefix that have the names of the files in like.
func fetchAll(prefix, like, dir string) error {
	entries, err := os.ReadDir(like)
	if err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	for _, entry := range entries {
		data, err := request(http.MethodGet, os.Getenv("AWS_ENDPOINT_URL")+"/"+bucket+"/"+prefix+"/"+entry.Name(), nil)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, entry.Name()), data, 0o666); err != nil {
			return err
		}
	}
	return nil
}

func request(method, url string, body []byte) ([]byte, error) {
	r, err := http.NewRequest(method, url, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	r.Header.Set("Accept-Encoding", "identity") // or Go would decompress a shard
	response, err := (&http.Client{Timeout: time.Minute}).Do(r)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s %s: %s", method, url, response.Status)
	}
	return io.ReadAll(response.Body)
}
