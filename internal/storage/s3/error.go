package s3

import (
	"crypto/tls"
	"errors"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"unicode"

	"github.com/aws/aws-sdk-go-v2/aws/retry"
	"github.com/aws/smithy-go"
	smithyhttp "github.com/aws/smithy-go/transport/http"

	"github.com/redate/redate/internal/storage"
)

// s3Error is a failed request. It does not wrap the error that it words: a
// server's own message may quote the request with its key and token, and
// decoders take io.ErrUnexpectedEOF for a cut-off file.
type s3Error struct {
	message    string
	meaning    error // fs.ErrNotExist, ErrChanged or nil
	retryClass retryClass
	status     int    // of the HTTP answer; 0 without one
	code       string // such as NoSuchKey
	region     string // where the service says that the bucket is
}

func (e *s3Error) Error() string { return e.message }
func (e *s3Error) Unwrap() error { return e.meaning }

// retryClass says whether another try may succeed.
type retryClass uint8

const (
	lasting     retryClass = iota
	passing                // the service is busy, or a connection broke
	unreachable            // no connection was made: an outage, or a wrong endpoint
)

// s3Status returns the HTTP status of a failed request, or 0.
func s3Status(err error) int {
	if failure, found := errors.AsType[*s3Error](err); found {
		return failure.status
	}
	return 0
}

// classifyS3 words an error of the SDK.
func classifyS3(err error) *s3Error {
	if failure, found := errors.AsType[*s3Error](err); found {
		return failure
	}
	if unsent, found := errors.AsType[*smithyhttp.RequestSendError](err); found {
		return connectionFailure(unsent.Err)
	}
	answer, found := errors.AsType[*smithyhttp.ResponseError](err)
	if !found || answer.HTTPStatusCode() == 0 {
		if operation, found := errors.AsType[*smithy.OperationError](err); found {
			err = operation.Err
		}
		return &s3Error{message: "the request cannot be made: " + strings.Join(strings.Fields(err.Error()), " ")}
	}
	failure := &s3Error{status: answer.HTTPStatusCode(), region: answer.Response.Header.Get(regionHeader)}
	failure.code = "HTTP " + strconv.Itoa(failure.status)
	if refusal, found := errors.AsType[smithy.APIError](err); found && isErrorCode(refusal.ErrorCode()) {
		failure.code = refusal.ErrorCode()
	}
	if failure.mayPass() {
		failure.retryClass = passing
	}
	failure.message, failure.meaning = failure.cause()
	return failure
}

func isErrorCode(text string) bool {
	isForeign := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '.' }
	return text != "" && text != "UnknownError" && len(text) <= 64 && !strings.ContainsFunc(text, isForeign)
}

func connectionFailure(err error) *s3Error {
	if withURL, found := errors.AsType[*url.Error](err); found {
		err = withURL.Err // the URL may hold a password
	}
	if untrusted, found := errors.AsType[*tls.CertificateVerificationError](err); found {
		return &s3Error{message: "the endpoint's certificate is not trusted (see AWS_CA_BUNDLE): " + untrusted.Err.Error()}
	}
	if _, found := errors.AsType[tls.RecordHeaderError](err); found || errors.Is(err, http.ErrSchemeMismatch) {
		return &s3Error{message: "the endpoint does not speak https; if it is plain HTTP, begin it with http://"}
	}
	if failed, found := errors.AsType[*net.OpError](err); found && (failed.Op == "dial" || failed.Op == "proxyconnect") {
		return &s3Error{message: "cannot reach the endpoint: " + failed.Error(), retryClass: unreachable}
	}
	return &s3Error{message: "the connection dropped: " + err.Error(), retryClass: passing}
}

func (e *s3Error) mayPass() bool {
	switch e.status {
	case http.StatusOK, http.StatusPartialContent, http.StatusRequestTimeout, http.StatusTooManyRequests:
		return true // with a success, it is the answer's body that could not be read
	case http.StatusNotImplemented, http.StatusHTTPVersionNotSupported, http.StatusInsufficientStorage:
		return false
	}
	return e.status >= 500 || e.isSlowDown() || e.code == "RequestTimeout" || e.code == "OperationAborted" || e.code == "BadDigest"
}

// isSlowDown reports an answer that asks for fewer requests. That to HEAD has only its status.
func (e *s3Error) isSlowDown() bool {
	_, isThrottling := retry.DefaultThrottleErrorCodes[e.code]
	return isThrottling || e.status == http.StatusServiceUnavailable || e.status == http.StatusTooManyRequests
}

func (e *s3Error) cause() (message string, meaning error) {
	with := func(cause, advice string) string {
		return strings.TrimSuffix(cause+" ("+e.code+"); "+advice, "; ")
	}
	switch e.code {
	case "NoSuchBucket":
		return with("the bucket does not exist", ""), nil
	case "NoSuchUpload":
		return with("the upload was aborted by something else", ""), nil
	case "InvalidObjectState":
		return with("the object is archived, as in Glacier", "restore it first"), nil
	case "ExpiredToken", "TokenRefreshRequired":
		return with("the credentials have expired", "renew them"), nil
	case "InvalidToken":
		return with("access denied", "the session token is not valid"), nil
	case "InvalidAccessKeyId":
		return with("access denied", "this service does not know the access key"), nil
	case "SignatureDoesNotMatch":
		return with("access denied", "the secret key is wrong"), nil
	case "RequestTimeTooSkewed":
		return with("this machine's clock is too far from the service's", ""), nil
	}
	switch {
	case e.retryClass == passing:
		return with("the service is busy or failing", ""), nil
	case e.status == http.StatusNotFound:
		return "no such object", fs.ErrNotExist
	case e.status == http.StatusPreconditionFailed:
		return storage.ErrChanged.Error(), storage.ErrChanged
	case e.isDenial():
		return with("access denied", ""), nil
	case e.isRedirect():
		return with("the bucket is at another endpoint or in another region", "check the endpoint and AWS_REGION"), nil
	}
	return with("the S3 request failed", ""), nil
}

// isDenial reports a refusal that names no cause of its own.
func (e *s3Error) isDenial() bool {
	isGeneral := e.code == "AccessDenied" || e.code == "Forbidden" || e.code == "HTTP 403"
	return e.status == http.StatusUnauthorized || e.status == http.StatusForbidden && isGeneral
}

func (e *s3Error) isRedirect() bool { return e.status/100 == 3 }
