package corpus_test

import (
	"crypto/sha1"
	"fmt"
	"net/http"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/redate/redate/internal/testkit"
)

const mockedFile = "s3://b/a.xml"

// withAWSConfig gives the place an AWS configuration file.
func (p *place) withAWSConfig(format string, args ...any) *place {
	p.write(tree{"aws-config": fmt.Sprintf(format, args...)})
	return p.with("AWS_CONFIG_FILE=" + p.path("aws-config"))
}

func profileKeys(key string) string {
	return "aws_access_key_id = " + key + "\naws_secret_access_key = " + secretKey + "\n"
}

func inAnHour() string { return time.Now().Add(time.Hour).UTC().Format(time.RFC3339) }

func (r result) keepsSecrets() {
	r.t.Helper()
	if strings.Contains(r.stderr, secretKey) || strings.Contains(r.stderr, accessKey) {
		r.t.Errorf("a secret shows in %s", r.stderr)
	}
}

func TestS3Profiles(t *testing.T) {
	t.Parallel()
	m, other := startS3Mock(t, tree{"b/a.xml": before}), startS3Mock(t, tree{"b/a.xml": before})
	p := offlinePlace(t, nil).withAWSConfig("[profile ceph]\nendpoint_url = %s\nregion = campus\n%s"+
		"[profile split]\nservices = own\nendpoint_url = %s\n[services own]\ns3 =\n  endpoint_url = %[1]s\n", m.url, profileKeys("cephkey"), other.url)
	for _, c := range []struct {
		env, args []string
		at        *s3Mock
		signer    string
	}{
		{[]string{"AWS_PROFILE=ceph"}, nil, m, "cephkey@campus"},
		{[]string{"AWS_PROFILE=split"}, nil, m, "@"},
		{[]string{"AWS_PROFILE=ceph"}, []string{"--s3-anonymous"}, m, "@"},
		{[]string{"AWS_PROFILE=ceph", "AWS_REGION=town"}, []string{"--s3-endpoint", other.url}, other, "cephkey@town"},
		{[]string{"AWS_PROFILE=ceph", "AWS_ENDPOINT_URL=" + other.url}, nil, other, "cephkey@campus"},
		{[]string{"AWS_PROFILE=ceph", "AWS_ACCESS_KEY_ID=k", "AWS_SECRET_ACCESS_KEY=s"}, nil, m, "k@campus"},
		{[]string{"AWS_PROFILE=split", "AWS_ACCESS_KEY_ID=k", "AWS_SECRET_ACCESS_KEY=s"}, []string{"--s3-profile", "ceph"}, m, "cephkey@campus"},
		{[]string{"AWS_ENDPOINT_URL=" + other.url, "AWS_ENDPOINT_URL_S3=" + m.url}, nil, m, "@"},
	} {
		p.with(c.env...).run(append(c.args, mockedFile)...).exits(0).prints(after)
		same(t, fmt.Sprint(c.env, c.args), c.at.signers(), c.signer)
		same(t, "requests to the wrong service", m.signers()+other.signers(), "")
	}
}

func TestS3OutputHasItsOwnService(t *testing.T) {
	t.Parallel()
	public, private := startS3Mock(t, tree{"b/in/a.xml": before}), startS3Mock(t, nil)
	p := public.place(t, nil).withKeys().with("AWS_REGION=far").withAWSConfig("[profile own]\nendpoint_url = %s\nregion = campus\n%s", private.url, profileKeys("ownkey"))
	p.run("s3://b/in", "-o", "s3://b/out", "--s3-anonymous", "--s3-output-profile", "own").exits(0)
	same(t, "the input's and the output's signers", public.signers()+" "+private.signers(), "@ ownkey@campus")
	p.run("s3://b/in", "-o", "s3://b/again", "--s3-output-endpoint", private.url).exits(0)
	same(t, "the output's signers", private.signers(), accessKey+"@far")
	sameTree(t, private.tree("b"), tree{"out/a.xml": after, "again/a.xml": after})
	sameTree(t, public.tree("b"), tree{"in/a.xml": before})
}

func TestS3AssumesARole(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, tree{"b/a.xml": before})
	var calls atomic.Int64
	sts := loopbackServer(t, func(w http.ResponseWriter, r *http.Request) {
		key, _ := signedWith(r)
		action := r.FormValue("Action")
		if !strings.HasSuffix(r.FormValue("RoleArn"), "/reader") || key != accessKey && r.FormValue("WebIdentityToken") != "podtoken" {
			w.WriteHeader(http.StatusForbidden)
			fmt.Fprintf(w, "<ErrorResponse><Error><Code>AccessDenied</Code><Message>%s</Message></Error></ErrorResponse>", key)
			return
		}
		fmt.Fprintf(w, "<%[1]sResponse><%[1]sResult><Credentials><AccessKeyId>role%d</AccessKeyId><SecretAccessKey>s</SecretAccessKey>"+
			"<SessionToken>t</SessionToken><Expiration>%s</Expiration></Credentials></%[1]sResult></%[1]sResponse>", action, calls.Add(1), inAnHour())
	})
	const role = "arn:aws:iam::123456789012:role/"
	p := m.place(t, tree{"token": "podtoken"}).with("AWS_ENDPOINT_URL_STS="+sts).withAWSConfig("[profile base]\n%s"+
		"[profile reader]\nsource_profile = base\nrole_arn = %sreader\n[profile admin]\nsource_profile = base\nrole_arn = %[2]sadmin\n", profileKeys(accessKey), role)
	p.run(mockedFile, "--s3-profile", "reader").exits(0).prints(after)
	same(t, "signers", m.signers(), "role1@us-east-1")
	p.with("AWS_WEB_IDENTITY_TOKEN_FILE=token", "AWS_ROLE_ARN="+role+"reader").run(mockedFile).exits(0).prints(after)
	same(t, "signers", m.signers(), "role2@us-east-1")
	p.run(mockedFile, "--s3-profile", "admin").exits(2, `no credentials from the AWS profile "admin"`, "AccessDenied").keepsSecrets()
	same(t, "signers", m.signers(), "")

	// Keys that expire during a run are renewed.
	m.refuse(http.StatusBadRequest, "ExpiredToken", func(r *http.Request) bool {
		key, _ := signedWith(r)
		return key == "role3"
	})
	p.run(mockedFile, "--s3-profile", "reader").exits(0).prints(after)
	same(t, "signers", m.signers(), "role3@us-east-1 role4@us-east-1")
}

func TestS3SingleSignOn(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, tree{"b/a.xml": before})
	portal := loopbackServer(t, func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, `{"roleCredentials":{"accessKeyId":"from-%s","secretAccessKey":"s","sessionToken":"t","expiration":%d}}`,
			r.Header.Get("X-Amz-Sso_bearer_token"), time.Now().Add(time.Hour).UnixMilli())
	})
	p := m.place(t, nil).with("AWS_ENDPOINT_URL_SSO="+portal, "AWS_ENDPOINT_URL_SSO_OIDC="+portal).withAWSConfig(
		"[default]\nsso_session = lab\nsso_account_id = 1\nsso_role_name = r\n[sso-session lab]\nsso_region = us-east-1\nsso_start_url = %s\n", portal)
	signIn := func(until string) {
		p.write(tree{fmt.Sprintf(".aws/sso/cache/%x.json", sha1.Sum([]byte("lab"))): `{"accessToken":"login","expiresAt":"` + until + `"}`})
	}
	p.run(mockedFile).exits(2, "aws sso login")
	signIn("2020-01-01T00:00:00Z")
	p.run(mockedFile).exits(2, "has expired", "aws sso login")
	signIn(inAnHour())
	p.run(mockedFile).exits(0).prints(after)
	same(t, "signers", m.signers(), "from-login@us-east-1")
}

func TestS3NamesAFaultInTheCredentials(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, tree{"b/a.xml": before})
	p := m.place(t, tree{"a.xml": before}).withAWSConfig("[profile chatty]\ncredential_process = echo %s\n[profile failing]\ncredential_process = exit 3\n"+
		"[profile half]\naws_access_key_id = %s\n", secretKey, accessKey)
	p.with("AWS_PROFILE=cehp").run(mockedFile).exits(2, `profile "cehp" is in neither`)
	p.with("AWS_DEFAULT_PROFILE=cehp").run(mockedFile).exits(2, `profile "cehp" is in neither`)
	p.run("a.xml", "-o", "s3://b/out/", "--s3-output-profile", "cehp").exits(2, `profile "cehp" is in neither`)
	p.with("AWS_ACCESS_KEY_ID="+accessKey).run(mockedFile).exits(2, "only one of").keepsSecrets()
	p.run(mockedFile, "--s3-profile", "half").exits(2, "partial credentials").keepsSecrets()
	p.run(mockedFile, "--s3-profile", "chatty").exits(2, "did not print credentials").keepsSecrets()
	if runtime.GOOS != "windows" {
		p.run(mockedFile, "--s3-profile", "failing").exits(2, "credential_process failed (exit status 3)")
	}
	same(t, "signers", m.signers(), "")

	for code, cause := range map[string]string{"ExpiredToken": "the credentials have expired", "InvalidToken": "the session token is not valid"} {
		m.refuse(http.StatusBadRequest, code, func(*http.Request) bool { return true })
		p.withKeys().with("AWS_SESSION_TOKEN="+secretKey).run(mockedFile).exits(2, cause).keepsSecrets()
	}
}

func TestS3InstanceRole(t *testing.T) {
	t.Parallel()
	m := startS3Mock(t, tree{"b/a.xml": before})
	var asked atomic.Int64
	metadata := loopbackServer(t, func(w http.ResponseWriter, r *http.Request) {
		asked.Add(1)
		const keys = `{"Code":"Success","AccessKeyId":%q,"SecretAccessKey":"s","Token":"t","Expiration":%q}`
		switch r.URL.Path {
		case "/latest/api/token":
			w.Header().Set("X-Aws-Ec2-Metadata-Token-Ttl-Seconds", "300")
			fmt.Fprint(w, "session")
		case "/latest/meta-data/iam/security-credentials/":
			fmt.Fprint(w, "job")
		case "/latest/meta-data/iam/security-credentials/job":
			fmt.Fprintf(w, keys, "machine", inAnHour())
		case "/task":
			fmt.Fprintf(w, keys, "container", inAnHour())
		default:
			http.NotFound(w, r)
		}
	})
	machine := m.place(t, nil).with("AWS_EC2_METADATA_SERVICE_ENDPOINT="+metadata, "AWS_ENDPOINT_URL_STS="+metadata, "AWS_DEFAULTS_MODE=auto").withAWSConfig(
		"[profile machine]\nrole_arn = r\ncredential_source = Ec2InstanceMetadata\n[profile container]\nrole_arn = r\ncredential_source = EcsContainer\n")
	container := machine.with("AWS_CONTAINER_CREDENTIALS_FULL_URI=" + metadata + "/task")
	for name, p := range map[string]*place{"machine": machine, "container": container} {
		asked.Store(0)
		p.run(mockedFile).exits(0).prints(after)
		p.run(mockedFile, "--s3-profile", name).exits(2, "needs --s3-instance-role")
		same(t, "signers without the flag", m.signers(), "@")
		same(t, "requests for metadata without the flag", asked.Load(), 0)
		p.run(mockedFile, "--s3-instance-role").exits(0).prints(after)
		same(t, "signers", m.signers(), name+"@us-east-1")
	}

	roleless := loopbackServer(t, http.NotFound)
	machine.with("AWS_EC2_METADATA_SERVICE_ENDPOINT="+roleless).run(mockedFile, "--s3-instance-role").exits(2, "no credentials from the cloud machine or container")
	same(t, "signers", m.signers(), "")
}

func TestS3RenewsTheKeysOfAProcessBeforeTheyExpire(t *testing.T) {
	t.Parallel()
	testkit.NeedPrograms(t, "sh")
	m := startS3Mock(t, tree{"b/a.xml": before})
	keys := func(name string, life time.Duration) string {
		return fmt.Sprintf(`{"Version":1,"AccessKeyId":%q,"SecretAccessKey":"s","Expiration":%q}`, name, time.Now().Add(life).UTC().Format(time.RFC3339))
	}
	p := m.place(t, tree{"now": keys("ending", time.Minute), "next": keys("fresh", time.Hour)}).
		withAWSConfig("[default]\ncredential_process = sh -c 'cat now; cp next now'\n")
	p.run(mockedFile).exits(0).prints(after)
	same(t, "signers", m.signers(), "fresh@us-east-1")
}
