package container

import (
	"io"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/tokens"
)

// text is a file or a member with its compression taken off.
type text struct {
	*codec.Cursor
	name    string
	codec   codec.Codec
	content content
	archive *archive          // if the content is archived
	wide    bool              // it is in UTF-16 or UTF-32, so it holds zero bytes
	unsure  bool              // only its name or a block of zeros suggests that archive
	blank   bool              // see isBlank
	file    *io.SectionReader // the same bytes, for an archive that packs itself
}

// recognize tells what src holds. The name serves where the content is not clear.
func recognize(src *codec.Cursor, name string, from codec.Codec) (*text, error) {
	head, err := src.Head()
	if err != nil {
		return nil, err
	}
	t := &text{Cursor: src, name: name, codec: from, content: archived, archive: sniffArchive(head)}
	if t.archive != nil {
		return t, nil
	}
	t.content, t.wide, t.blank = sniffContent(head), tokens.IsWide(head), isBlank(head)
	if t.content != binaryData && t.content != looseText {
		return t, nil
	}
	switch named := namedArchive(name); {
	case named != nil && named.packsItself:
		t.content, t.archive, t.unsure = archived, named, true // a zip may follow a program that extracts it
	case len(head) == codec.HeadSize && codec.IsZero(head) && !IsDocumentName(name) && !t.lacksNamedCodec():
		t.content, t.archive, t.unsure = archived, namedArchive(".tar"), true // an empty tar is only zeros
	}
	return t, nil
}

func (t *text) lacksNamedCodec() bool {
	_, named := codec.SplitName(t.name)
	return named != codec.Plain && t.codec == codec.Plain
}

// isMarkup reports whether the text begins as XML or as an archive does.
func (t *text) isMarkup() bool {
	return t.content == markup || t.content == serverText || t.content == archived && !t.unsure
}

// misnamed reports a file whose name promises a container that is not there.
// XML under such a name is fine: browsers decompress what they download.
func (t *text) misnamed() error {
	if t.content == markup || t.content >= appleDouble {
		return nil
	}
	promised := t.promised()
	if promised == "" {
		return nil
	}
	if t.content == empty {
		return codec.CutOff(promised)
	}
	if t.content == htmlPage || t.content == serverText {
		return codec.Errorf("it is an HTML page or a server's error message, and not %s data; the download has probably failed", promised)
	}
	return notAsNamed(promised)
}

// promised returns the container that a document's name promises and its content lacks, or "".
func (t *text) promised() string {
	if _, named := codec.SplitName(t.name); t.lacksNamedCodec() {
		return string(named)
	}
	if archive := namedArchive(t.name); archive != nil {
		return archive.name
	}
	return ""
}

// ifBinary returns the outcome for a document that turns into binary data after its
// head. It may be a script or a server's warning with an archive behind it, which an edit would break.
func (t *text) ifBinary() error {
	if promised := t.promised(); promised != "" {
		return codec.Errorf("it begins as XML and goes on as binary data; %s data after markup is not supported", promised)
	}
	return &Refusal{Cause: errBinary}
}

// isUncertain reports a text whose name or start does not say XML, so that any zero byte makes it binary.
func (t *text) isUncertain() bool {
	return t.promised() != "" || t.content == looseText && !IsDocumentName(t.name)
}

func notAsNamed(promised string) error {
	return codec.Errorf("it is cut off, corrupt, or not %s data as its name says", promised)
}
