// Package changelog writes the log of changes and findings, and reads it back.
// docs/records.md describes the format.
package changelog

import (
	"encoding/hex"
	"unicode/utf8"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/rewrite"
)

const (
	formatVersion = 1
	linePrefix    = `{"version":`
)

type entryType string

const (
	changeEntry   entryType = "change"
	findingEntry  entryType = "finding"
	documentEntry entryType = "document" // it follows the changes of a document, and says that they are complete
	fileEntry     entryType = "file"     // it follows the documents of a file that has a backup or checksums
	failedEntry   entryType = "failed"   // it takes back the latest entries of a file that was not replaced after all
)

// entry is one line. Bytes that are not UTF-8 go into the field's base64 twin.
type entry struct {
	Version      int       `json:"version"`
	Type         entryType `json:"type"`
	Path         string    `json:"path"`
	PathBase64   []byte    `json:"path_base64,omitempty"`
	Member       string    `json:"member"`
	MemberBase64 []byte    `json:"member_base64,omitempty"`

	Line    int64  `json:"line,omitempty"`
	Column  int64  `json:"column,omitempty"`
	Element string `json:"element,omitempty"`

	Rule      rewrite.Rule `json:"rule,omitempty"`
	N         int64        `json:"n,omitempty"`
	Offset    *int64       `json:"offset,omitempty"`
	Old       *string      `json:"old,omitempty"`
	OldBase64 []byte       `json:"old_base64,omitempty"`
	New       *string      `json:"new,omitempty"`
	NewBase64 []byte       `json:"new_base64,omitempty"`

	Kind    rewrite.Kind `json:"kind,omitempty"`
	Message string       `json:"message,omitempty"`

	Time       string `json:"time,omitempty"`
	InPlace    bool   `json:"in_place,omitempty"`
	Output     string `json:"output,omitempty"`
	Occurrence int    `json:"occurrence,omitempty"`
	Changes    int64  `json:"changes,omitempty"`
	Before     string `json:"before,omitempty"`
	After      string `json:"after,omitempty"`
	Tree       string `json:"tree,omitempty"`
	Release    string `json:"release,omitempty"`
	Options    string `json:"options,omitempty"`

	Documents    int             `json:"documents,omitempty"`
	Backup       string          `json:"backup,omitempty"`
	BackupBase64 []byte          `json:"backup_base64,omitempty"`
	Checksums    []checksumEntry `json:"checksums,omitempty"`
}

// checksumEntry is a checksum that is replaced.
type checksumEntry struct {
	File      string             `json:"file"`
	Algorithm checksum.Algorithm `json:"algorithm"`
	Old       string             `json:"old"`
	New       string             `json:"new"`
}

// twin returns the base64 twin of a field, which valid UTF-8 does not need.
func twin(text string) []byte {
	if utf8.ValidString(text) {
		return nil
	}
	return []byte(text)
}

// exact returns the bytes that a field and its twin stand for.
func exact(text *string, twin []byte) string {
	if twin != nil || text == nil {
		return string(twin)
	}
	return *text
}

func (e *entry) path() string   { return exact(&e.Path, e.PathBase64) }
func (e *entry) member() string { return exact(&e.Member, e.MemberBase64) }

// digestOf returns the zero digest for a text that is none.
func digestOf(text string) (d storage.Digest) {
	if sum, err := hex.DecodeString(text); err == nil && len(sum) == len(d) {
		return storage.Digest(sum)
	}
	return d
}

func textOf(d storage.Digest) string { return hex.EncodeToString(d[:]) }
