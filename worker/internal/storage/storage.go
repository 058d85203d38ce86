// Package storage holds a type that package worker exports by alias. A type's
// package is part of its identity, so it stays here for released programs.
package storage

// S3Options is what the AWS_* variables do not say.
type S3Options struct {
	Endpoint      string // a URL; a bare host means https
	Anonymous     bool   // read without credentials, even if there are some
	RequesterPays bool   // accept the cost of reading
}
