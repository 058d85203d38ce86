package s3

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"regexp"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go/logging"
)

// Options is what the AWS_* variables do not say.
type Options struct {
	Endpoint      string // a URL; a bare host means https
	Profile       string // of the AWS configuration files; it outranks AWS_PROFILE and keys in variables
	Anonymous     bool   // read without credentials, even if there are some
	RequesterPays bool   // accept the cost of requests
	InstanceRole  bool   // credentials may come from the cloud machine or container

	OutputEndpoint string // replaces Endpoint for outputs
	OutputProfile  string // replaces Profile for outputs; its endpoint and region outrank the input's
}

// ForInput returns the options under which inputs are read.
func (o Options) ForInput() Options {
	o.OutputEndpoint, o.OutputProfile = "", ""
	return o
}

// ForOutput returns the options under which outputs are written.
func (o Options) ForOutput() Options {
	o.Anonymous = false
	o.Endpoint = cmp.Or(o.OutputEndpoint, o.Endpoint)
	o.Profile = cmp.Or(o.OutputProfile, o.Profile)
	return o
}

// New reads the AWS variables and configuration files and fetches the
// credentials that they name. With none, it is anonymous.
func New(options Options) (*Store, error) {
	settings, err := loadAWSSettings(options)
	if err != nil {
		return nil, err
	}
	endpoint, err := parseS3Endpoint(settings.endpoint(options))
	if err != nil {
		return nil, err
	}
	s := &Store{endpoint: endpoint, pays: options.RequesterPays, firstRegion: settings.Region, throttle: newThrottle(mostRequests()), listings: map[string]*listing{}}
	if options.OutputProfile != "" {
		s.firstRegion = cmp.Or(settings.profile.Region, settings.Region)
	}
	s.retrier.maxAttempts = settings.RetryMaxAttempts
	if s.credentials, err = findCredentials(settings, options); err != nil {
		return nil, err
	}
	s.client = s3.NewFromConfig(settings.Config, endpoint.configure, func(o *s3.Options) {
		o.Credentials = s.credentials.provider
		o.HTTPClient = newS3HTTPClient(settings.HTTPClient.(*awshttp.BuildableClient).GetTransport())
		o.APIOptions = append(o.APIOptions, leaveAcceptEncodingUnsigned)
		o.Retryer, o.RetryMaxAttempts = aws.NopRetryer{}, 0 // s3Retrier does that
		// Many other services refuse the checksum headers that the SDK sends unasked.
		o.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
		o.ResponseChecksumValidation = aws.ResponseChecksumValidationWhenRequired
	})
	return s, nil
}

// awsSettings is the SDK's configuration, and the two sources that it was merged from.
type awsSettings struct {
	aws.Config
	variables config.EnvConfig
	profile   config.SharedConfig
}

func loadAWSSettings(options Options) (settings awsSettings, err error) {
	loadOptions := append(credentialOptions(options),
		config.WithSharedConfigProfile(options.Profile),
		config.WithDefaultRegion("us-east-1"),
		config.WithDefaultsMode(aws.DefaultsModeLegacy), // a profile's "auto" would ask the metadata service
		config.WithHTTPClient(awshttp.NewBuildableClient().WithTimeout(s3Silence)),
		config.WithLogger(logging.Nop{}),
		config.WithCredentialsCacheOptions(func(o *aws.CredentialsCacheOptions) { o.ExpiryWindow = renewalMargin }),
	)
	settings.Config, err = config.LoadDefaultConfig(context.Background(), loadOptions...)
	if missing, found := errors.AsType[config.SharedConfigProfileNotExistError](err); found {
		return settings, missingProfile(missing.Profile)
	}
	if _, found := errors.AsType[config.AssumeRoleTokenProviderNotSetError](err); found {
		return settings, errors.New("the AWS profile needs an MFA code, which redate cannot ask for; pass the keys from `aws configure export-credentials` in variables")
	}
	if err != nil {
		return settings, fmt.Errorf("the AWS configuration: %v", err)
	}
	for _, source := range settings.ConfigSources {
		switch source := source.(type) {
		case config.EnvConfig:
			settings.variables = source
		case config.SharedConfig:
			settings.profile = source
		}
	}
	// The SDK lets a mistyped AWS_DEFAULT_PROFILE pass.
	if name := settings.variables.SharedConfigProfile; name != "" && settings.profile.Profile == "" {
		return settings, missingProfile(name)
	}
	return settings, nil
}

func missingProfile(name string) error {
	return fmt.Errorf("the AWS profile %q is in neither %s nor %s", name,
		cmp.Or(os.Getenv("AWS_CONFIG_FILE"), config.DefaultSharedConfigFilename()),
		cmp.Or(os.Getenv("AWS_SHARED_CREDENTIALS_FILE"), config.DefaultSharedCredentialsFilename()))
}

// endpoint returns the endpoint's text, in the AWS CLI's order of precedence
// except that an output's own profile comes before what is meant for the input.
func (a awsSettings) endpoint(options Options) string {
	ignoresConfigured := aws.ToBool(cmp.Or(a.variables.IgnoreConfiguredEndpoints, a.profile.IgnoreConfiguredEndpoints))
	if ignoresConfigured {
		return options.Endpoint
	}
	ofService, _, _ := a.profile.GetServiceBaseEndpoint(context.Background(), s3.ServiceID)
	ofProfile := cmp.Or(ofService, a.profile.BaseEndpoint)
	general := cmp.Or(options.Endpoint, os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"))
	if options.OutputProfile != "" {
		return cmp.Or(options.OutputEndpoint, ofProfile, general)
	}
	return cmp.Or(general, ofProfile)
}

// s3Endpoint is a service. Its host is in lower case, and has no default port.
type s3Endpoint struct{ scheme, host string }

// amazonHost stands for all of Amazon's regional hosts, as each bucket needs its own region's.
const amazonHost = "s3.amazonaws.com"

func parseS3Endpoint(text string) (s3Endpoint, error) {
	text = cmp.Or(text, amazonHost)
	if !strings.Contains(text, "://") {
		text = "https://" + text
	}
	u, err := url.Parse(text)
	if err != nil || u.User != nil || u.Hostname() == "" || u.Scheme != "http" && u.Scheme != "https" || strings.Trim(u.Path, "/") != "" || u.RawQuery != "" {
		// The text is not repeated: it may hold a password.
		return s3Endpoint{}, errors.New("the S3 endpoint must look like https://host or http://host:port, with no user name and no path")
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	host := strings.TrimSuffix(strings.ToLower(u.Host), defaultPort)
	if regexp.MustCompile(`^s3[.-][a-z]{2}-[a-z]+-\d\.amazonaws\.com$`).MatchString(host) {
		host = amazonHost
	}
	return s3Endpoint{u.Scheme, host}, nil
}

func (e s3Endpoint) configure(o *s3.Options) {
	if e.host == amazonHost {
		o.BaseEndpoint = nil
		o.EndpointOptions.DisableHTTPS = e.scheme == "http"
		return
	}
	o.BaseEndpoint = new(e.scheme + "://" + e.host)
	// The SDK refuses these together with an endpoint.
	o.EndpointOptions.UseDualStackEndpoint = aws.DualStackEndpointStateDisabled
	o.EndpointOptions.UseFIPSEndpoint = aws.FIPSEndpointStateDisabled
	o.DisableS3ExpressSessionAuth = new(true)
	// Amazon and Alibaba want the bucket in the host name. Most others have no such host.
	o.UsePathStyle = !strings.HasSuffix(e.host, ".amazonaws.com") && !strings.HasSuffix(e.host, ".aliyuncs.com")
}

// realm is the same for endpoints that are known to be one service.
func (e s3Endpoint) realm() string {
	if port, isLocalhost := strings.CutPrefix(e.host, "localhost:"); isLocalhost {
		return "127.0.0.1:" + port
	}
	return e.host
}
