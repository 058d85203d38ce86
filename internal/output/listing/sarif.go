package listing

import (
	"fmt"
	"net/url"
	"path"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/rewrite"
)

// The objects of SARIF 2.1.0, under the names that its specification gives them.
type (
	sarifTool struct {
		Name    string      `json:"name"`
		Version string      `json:"version,omitempty"`
		URI     string      `json:"informationUri"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID               string       `json:"id"`
		ShortDescription sarifMessage `json:"shortDescription"`
	}
	sarifMessage struct {
		Text string `json:"text"`
	}
	sarifResult struct {
		RuleID     rewrite.Kind    `json:"ruleId"`
		Level      string          `json:"level"`
		Message    sarifMessage    `json:"message"`
		Locations  []sarifLocation `json:"locations"`
		Fixes      []sarifFix      `json:"fixes,omitempty"`
		Properties sarifProperties `json:"properties,omitzero"`
	}
	sarifProperties struct {
		Rule rewrite.Rule `json:"rule"` // of a pending change
	}
	sarifLocation struct {
		Physical sarifPhysicalLocation `json:"physicalLocation"`
	}
	sarifPhysicalLocation struct {
		Artifact sarifArtifactLocation `json:"artifactLocation"`
		Region   *sarifRegion          `json:"region,omitempty"`
	}
	sarifArtifactLocation struct {
		URI string `json:"uri"`
	}
	sarifRegion struct {
		StartLine   int64  `json:"startLine,omitempty"`
		StartColumn int64  `json:"startColumn,omitempty"`
		EndLine     int64  `json:"endLine,omitempty"`
		EndColumn   int64  `json:"endColumn,omitempty"`
		ByteOffset  *int64 `json:"byteOffset,omitempty"`
		ByteLength  *int   `json:"byteLength,omitempty"`
	}
	sarifFix struct {
		Description sarifMessage          `json:"description"`
		Changes     []sarifArtifactChange `json:"artifactChanges"`
	}
	sarifArtifactChange struct {
		Artifact     sarifArtifactLocation `json:"artifactLocation"`
		Replacements []sarifReplacement    `json:"replacements"`
	}
	sarifReplacement struct {
		Deleted  sarifRegion  `json:"deletedRegion"`
		Inserted sarifContent `json:"insertedContent,omitzero"`
	}
	sarifContent struct {
		Text   string `json:"text,omitempty"`
		Binary []byte `json:"binary,omitempty"`
	}
)

func sarifHead(version string) string {
	tool := sarifTool{Name: "redate", Version: strings.TrimPrefix(version, "v"), URI: "https://github.com/redate/redate"}
	for _, kind := range append([]rewrite.Kind{Rewrite, Unreadable}, rewrite.Kinds()...) {
		tool.Rules = append(tool.Rules, sarifRule{string(kind), sarifMessage{describe(kind)}})
	}
	return `{"$schema":"https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json","version":"2.1.0",` +
		`"runs":[{"tool":{"driver":` + string(appendJSON(nil, tool)) + `},"columnKind":"utf16CodeUnits","results":[`
}

func sarifTail(successful bool) string {
	return fmt.Sprintf("\n],\"invocations\":[{\"executionSuccessful\":%t}]}]}\n", successful)
}

func describe(kind rewrite.Kind) string {
	switch kind {
	case Rewrite:
		return "A date that redate would rewrite"
	case Unreadable:
		return "A document or a file that could not be read"
	}
	return "A finding of the kind " + string(kind) + ", which needs a person's judgement"
}

func sarifItem(dst []byte, it item) []byte {
	artifact := sarifArtifactLocation{uriOf(it)}
	result := sarifResult{
		RuleID: it.Kind, Level: "warning", Message: plainMessage(it.Message),
		Locations: []sarifLocation{{sarifPhysicalLocation{Artifact: artifact}}},
	}
	if it.Line > 0 {
		at := it.position()
		result.Locations[0].Physical.Region = &sarifRegion{StartLine: at.line, StartColumn: at.column, EndLine: at.line, EndColumn: at.column + 1}
	}
	switch it.Kind {
	case Unreadable:
		result.Level = "error"
	case Rewrite:
		replacement := replacementOf(it)
		result.Level, result.Properties.Rule = "note", it.rule
		result.Fixes = []sarifFix{{result.Message, []sarifArtifactChange{{artifact, []sarifReplacement{replacement}}}}}
		// The result reaches from the element's start to the end of what changes.
		region, end := result.Locations[0].Physical.Region, replacement.Deleted
		if end.EndLine > region.EndLine || end.EndLine == region.EndLine && end.EndColumn > region.EndColumn {
			region.EndLine, region.EndColumn = end.EndLine, end.EndColumn
		}
	}
	return appendJSON(append(dst, '\n'), result)
}

// replacementOf gives a change both as text and as bytes. Only the bytes are
// given where a reader of the text might come to another result.
func replacementOf(it item) sarifReplacement {
	offset, length := it.splice.Offset, len(it.splice.Old)
	r := sarifReplacement{Deleted: sarifRegion{ByteOffset: &offset, ByteLength: &length}}
	if len(it.splice.New) > 0 {
		r.Inserted.Binary = it.splice.New
	}
	l := it.source.locate()
	if text := l.decode(it.splice.New); utf8.ValidString(text) && !l.endsLinesWithCR() {
		start, end := l.ofOffset(offset), l.ofOffset(offset+int64(length))
		r.Deleted.StartLine, r.Deleted.StartColumn, r.Deleted.EndLine, r.Deleted.EndColumn = start.line, start.column, end.line, end.column
		r.Inserted.Text = text
	}
	return r
}

// plainMessage keeps a document's text from becoming a placeholder, {0}, or a link, [a](b).
func plainMessage(text string) sarifMessage {
	text = escape.Line(text)
	if strings.ContainsAny(text, "{}") {
		text = strings.NewReplacer("{", "{{", "}", "}}").Replace(text)
	}
	if strings.Contains(text, "](") {
		text = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`).Replace(text)
	}
	return sarifMessage{text}
}

// uriOf names a packed document as if its file were a directory, so that no
// program applies its fix to the packed bytes: dump.zip/a.xml, a.xml.gz/a.xml.
func uriOf(it item) string {
	var u url.URL
	if scheme, rest, isRemote := strings.Cut(it.Path, "://"); isRemote {
		bucket, key, _ := strings.Cut(rest, "/")
		u = url.URL{Scheme: scheme, Host: bucket, Path: "/" + key}
	} else {
		u.Path = fromWorkingDir(it.Path)
		if filepath.IsAbs(u.Path) {
			u.Scheme, u.Path = "file", "/"+strings.TrimPrefix(u.Path, "/")
		}
	}
	switch base := path.Base(u.Path); {
	case it.Member != "":
		u.Path += path.Clean("/" + it.Member)
	case it.packed:
		u.Path += "/" + strings.TrimSuffix(base, path.Ext(base))
	}
	if u.Scheme == "" {
		return strings.ReplaceAll(u.EscapedPath(), ":", "%3A") // a colon would end a scheme
	}
	return u.String()
}
