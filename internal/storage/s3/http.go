package s3

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"io"
	"net"
	"net/http"
	"time"

	smithyxml "github.com/aws/smithy-go/encoding/xml"
	"github.com/aws/smithy-go/middleware"
)

const (
	s3Silence    = time.Minute // after which a connection counts as dropped
	regionHeader = "X-Amz-Bucket-Region"
)

// s3HTTPClient carries the SDK's requests, and checks the answers that the SDK takes on trust.
type s3HTTPClient struct{ transport *http.Transport }

func newS3HTTPClient(transport *http.Transport) s3HTTPClient {
	dialer := net.Dialer{Timeout: 15 * time.Second}
	transport.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := dialer.DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return watchedConn{conn}, nil
	}
	transport.DisableCompression = true // an object with Content-Encoding: gzip must arrive as it is stored
	transport.MaxIdleConns, transport.MaxIdleConnsPerHost = 0, mostRequests()
	transport.IdleConnTimeout = s3Silence / 2
	// HTTP/2 would put all transfers on one connection, where watchedConn misses a stalled one.
	transport.Protocols = new(http.Protocols)
	transport.Protocols.SetHTTP1(true)
	transport.TLSClientConfig.NextProtos = nil
	return s3HTTPClient{transport}
}

// watchedConn fails when nothing has moved in either direction for s3Silence.
type watchedConn struct{ net.Conn }

func (c watchedConn) Read(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(s3Silence))
	return c.Conn.Read(p)
}

func (c watchedConn) Write(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(s3Silence))
	return c.Conn.Write(p)
}

// leaveAcceptEncodingUnsigned keeps the SDK from signing a header that proxies
// and Google's service rewrite. [s3HTTPClient.Do] adds it after the signature.
func leaveAcceptEncodingUnsigned(stack *middleware.Stack) error {
	_, _ = stack.Finalize.Remove("DisableAcceptEncodingGzip") // it fails only for an operation without the header
	return nil
}

// storedEncoding is the context key for the Content-Encoding of the object that
// is fetched. Some services decompress it for a client that does not accept that.
type storedEncoding struct{}

// Do follows no redirect, as a signature holds for one host and region.
func (c s3HTTPClient) Do(request *http.Request) (*http.Response, error) {
	encoding, _ := request.Context().Value(storedEncoding{}).(string)
	request.Header.Set("Accept-Encoding", cmp.Or(encoding, "identity"))
	response, err := c.transport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	query := request.URL.Query()
	switch {
	case response.StatusCode >= 300:
		noteRegion(response)
	case query.Has("list-type"):
		err = requireDocument(response, "ListBucketResult")
	case request.Method == http.MethodPost && query.Has("uploadId"):
		err = requireDocument(response, "CompleteMultipartUploadResult")
	}
	if err != nil {
		return nil, err
	}
	return response, nil
}

// bufferBody reads an answer that is no object, and leaves it in place for the SDK.
func bufferBody(response *http.Response) ([]byte, error) {
	body, err := io.ReadAll(io.LimitReader(response.Body, 16<<20))
	response.Body.Close()
	response.Body = io.NopCloser(bytes.NewReader(body))
	return body, err
}

// noteRegion copies the region that an error's body names into the header where Amazon puts it.
func noteRegion(response *http.Response) {
	body, _ := bufferBody(response) // the status tells enough of a cut error
	var answer struct{ Region string }
	if err := xml.Unmarshal(body, &answer); err == nil && answer.Region != "" && response.Header.Get(regionHeader) == "" {
		response.Header.Set(regionHeader, answer.Region)
	}
}

// requireDocument fails unless the answer is a whole XML document with the given
// root, or an error document. The SDK takes an empty body or a web page for an
// empty listing, or for a completed upload.
func requireDocument(response *http.Response, root string) error {
	body, err := bufferBody(response)
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(bytes.NewReader(body))
	start, err := smithyxml.FetchRootElement(decoder)
	if err == nil && start.Name.Local != root && start.Name.Local != "Error" {
		return &s3Error{message: "the endpoint's answer is not that of an S3 service"}
	}
	if err == nil && !bytes.HasSuffix(bytes.TrimSpace(body), []byte("</"+root+">")) {
		err = decoder.Skip()
	}
	if err != nil {
		return &s3Error{message: "the service's answer is cut off or is not XML", retryClass: passing}
	}
	return nil
}
