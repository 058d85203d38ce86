package s3

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"os/exec"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials/ec2rolecreds"
	"github.com/aws/aws-sdk-go-v2/credentials/endpointcreds"
	"github.com/aws/aws-sdk-go-v2/credentials/logincreds"
	"github.com/aws/aws-sdk-go-v2/credentials/processcreds"
	"github.com/aws/aws-sdk-go-v2/credentials/ssocreds"
	"github.com/aws/aws-sdk-go-v2/feature/ec2/imds"
	"github.com/aws/smithy-go"
)

// s3Credentials is where the keys for a request come from.
type s3Credentials struct {
	provider aws.CredentialsProvider // nil for anonymous requests
	origin   string                  // for messages
}

// renewalMargin is how long before their end keys are renewed. It allows for a clock that is behind.
const renewalMargin = 2 * time.Minute

var errNoInstanceRole = errors.New("they would come from the cloud machine or container, which needs --s3-instance-role")

// noMetadataService stands in for the clients of the machine's and the container's metadata services.
type noMetadataService struct{}

func (noMetadataService) GetMetadata(context.Context, *imds.GetMetadataInput, ...func(*imds.Options)) (*imds.GetMetadataOutput, error) {
	return nil, errNoInstanceRole
}

func (noMetadataService) Do(*http.Request) (*http.Response, error) { return nil, errNoInstanceRole }

// credentialOptions takes out of the SDK's chain what the user has not asked for.
func credentialOptions(options Options) []func(*config.LoadOptions) error {
	switch {
	case options.Anonymous:
		return []func(*config.LoadOptions) error{config.WithCredentialsProvider(aws.AnonymousCredentials{})}
	case options.InstanceRole:
		return nil
	}
	return []func(*config.LoadOptions) error{
		config.WithEC2RoleCredentialOptions(func(o *ec2rolecreds.Options) { o.Client = noMetadataService{} }),
		config.WithEndpointCredentialOptions(func(o *endpointcreds.Options) {
			o.HTTPClient, o.Retryer = noMetadataService{}, aws.NopRetryer{}
		}),
	}
}

// findCredentials fetches the credentials once, so that a fault in them is one
// error for the run and not a request for each file.
func findCredentials(settings awsSettings, options Options) (s3Credentials, error) {
	if options.Anonymous {
		return s3Credentials{}, nil
	}
	c := s3Credentials{provider: settings.Credentials, origin: "the AWS variables"}
	fromMachine := c.comeFrom(&ec2rolecreds.Provider{}) || c.comeFrom(&endpointcreds.Provider{})
	inVariables := settings.variables.Credentials.HasKeys() || settings.variables.WebIdentityTokenFilePath != ""
	hasHalfAKey := os.Getenv("AWS_ACCESS_KEY_ID") != "" || os.Getenv("AWS_SECRET_ACCESS_KEY") != ""
	switch {
	case fromMachine && options.InstanceRole:
		c.origin = "the cloud machine or container"
	case fromMachine && hasHalfAKey && options.Profile == "":
		return c, errors.New("only one of AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY is set")
	case fromMachine: // the end of the SDK's chain: nothing else has credentials
		return s3Credentials{}, nil
	case options.Profile != "" || !inVariables:
		c.origin = fmt.Sprintf("the AWS profile %q", settings.profile.Profile)
	}
	ctx := context.Background()
	retrier := s3Retrier{maxAttempts: settings.RetryMaxAttempts}
	return c, retrier.do(ctx, func() *s3Error { return c.refresh(ctx) })
}

func (c s3Credentials) comeFrom(kind aws.CredentialsProvider) bool {
	return aws.IsCredentialsProvider(c.provider, kind)
}

// refresh fetches new keys if the provider's cache needs them.
func (c s3Credentials) refresh(ctx context.Context) *s3Error {
	if c.provider == nil {
		return nil
	}
	if _, err := c.provider.Retrieve(ctx); err != nil {
		failure := c.explain(err)
		return &s3Error{message: "no credentials from " + c.origin + ": " + failure.message, retryClass: failure.retryClass}
	}
	return nil
}

// forget has the next request fetch new keys.
func (c s3Credentials) forget() {
	if cache, isCache := c.provider.(*aws.CredentialsCache); isCache {
		cache.Invalidate()
	}
}

// explain words a provider's error. Its own text may hold what a service or a
// credential_process has answered, keys included.
func (c s3Credentials) explain(err error) *s3Error {
	if errors.Is(err, errNoInstanceRole) {
		return &s3Error{message: errNoInstanceRole.Error()}
	}
	if _, isProcess := errors.AsType[*processcreds.ProviderError](err); isProcess {
		if exit, found := errors.AsType[*exec.ExitError](err); found {
			return &s3Error{message: "its credential_process failed (" + exit.String() + ")"}
		}
		return &s3Error{message: "its credential_process did not print credentials as JSON"}
	}
	failure := classifyS3(err)
	_, badSession := errors.AsType[*ssocreds.InvalidTokenError](err)
	_, fromService := errors.AsType[*smithy.OperationError](err)
	unreadable, hasUnreadable := errors.AsType[*fs.PathError](err)
	switch {
	case failure.retryClass != lasting && failure.status == 0:
	case failure.retryClass == lasting && (badSession || c.comeFrom(&ssocreds.Provider{})) && failure.status != http.StatusForbidden:
		failure.message = "the single sign-on session has expired or was never begun; run `aws sso login`"
	case failure.retryClass == lasting && c.comeFrom(&logincreds.Provider{}):
		failure.message = "the login session has expired or was never begun; run `aws login`"
	case failure.status != 0:
		failure.message = "the request for them failed (" + failure.code + ")"
	case hasUnreadable:
		failure.message = unreadable.Error()
	case !fromService:
		failure.message = "the answer holds no usable keys"
	}
	return failure
}
