package container

import (
	"errors"
	"fmt"
	"io"
)

// formatError says why a container's own bytes cannot be read: they are
// damaged, past a limit, or use a feature that is not supported. It wraps
// nothing, since callers such as archive/tar would take a wrapped
// io.ErrUnexpectedEOF for a cut in their own format.
type formatError string

func (e formatError) Error() string { return string(e) }

func formatErrorf(format string, args ...any) error { return formatError(fmt.Sprintf(format, args...)) }

func cutOff(format string) error {
	return formatErrorf("the %s data is cut off (unexpected end of file)", format)
}

func corrupt(format, cause string) error {
	return formatErrorf("the %s data is corrupt: %s", format, cause)
}

var errChecksum = errors.New("its checksum does not match")

// mediumError is a failure of what a decoder reads from, on its way through the
// decoder. The mark keeps it from being blamed on the decoder's format.
type mediumError struct{ err error }

func (e mediumError) Error() string { return e.err.Error() }

// medium marks the errors of a reader, and repeats the first.
type medium struct {
	src io.Reader
	err error
}

func (m *medium) Read(p []byte) (int, error) {
	if m.err != nil {
		return 0, m.err
	}
	n, err := m.src.Read(p)
	m.err = err
	if err != nil && err != io.EOF {
		m.err = mediumError{err}
	}
	return n, m.err
}

// explain puts the error of a decoder that reads from a [medium] into words.
func explain(format string, err error) error {
	if failure, isMedium := errors.AsType[mediumError](err); isMedium {
		return failure.err
	}
	if _, explained := errors.AsType[formatError](err); explained {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || err == io.EOF {
		return cutOff(format)
	}
	return corrupt(format, err.Error())
}

// explainedReader explains the errors of a decoder, and repeats the first.
type explainedReader struct {
	decoder io.Reader
	format  string
	err     error
}

func (r *explainedReader) Read(p []byte) (int, error) {
	if r.err != nil {
		return 0, r.err
	}
	n, err := r.decoder.Read(p)
	r.err = err
	if err != nil && err != io.EOF {
		r.err = explain(r.format, err)
	}
	return n, r.err
}

// noEOF is for a place where a format's data must go on.
func noEOF(err error) error {
	if err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}

// readPadding reads what follows a codec's last stream, and gives io.EOF if that
// is only zeros. bsdtar adds them when it writes to a pipe.
func readPadding(src io.ByteReader, codec Codec) error {
	for {
		c, err := src.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			return formatErrorf("other bytes follow the end of the %s stream", codec)
		}
	}
}
