package storage

import "strings"

// Stores finds the store that a name belongs to.
type Stores struct {
	Local Store
	// These make a client only for a run that needs one. Each gives the same store every time.
	S3Input, S3Output func() (Store, error)
}

// Input returns the store from which a name is read.
func (s Stores) Input(name string) (Store, error) { return s.choose(name, s.S3Input) }

// Output returns the store to which a name is written.
func (s Stores) Output(name string) (Store, error) { return s.choose(name, s.S3Output) }

func (s Stores) choose(name string, remote func() (Store, error)) (Store, error) {
	if IsS3URL(name) {
		return remote()
	}
	return s.Local, nil
}

const s3Scheme = "s3://"

// IsS3URL reports whether a name is in S3.
func IsS3URL(name string) bool { return strings.HasPrefix(name, s3Scheme) }

// SplitS3URL takes s3://bucket/key apart.
func SplitS3URL(name string) (bucket, key string) {
	bucket, key, _ = strings.Cut(strings.TrimPrefix(name, s3Scheme), "/")
	return bucket, key
}
