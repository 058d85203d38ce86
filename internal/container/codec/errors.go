package codec

import (
	"errors"
	"fmt"
	"io"
)

// Error says why a container's own bytes cannot be read: they are
// damaged, past a limit, or use a feature that is not supported. It wraps
// nothing, since callers such as archive/tar would take a wrapped
// io.ErrUnexpectedEOF for a cut in their own format.
type Error string

func (e Error) Error() string { return string(e) }

func Errorf(format string, args ...any) error { return Error(fmt.Sprintf(format, args...)) }

func CutOff(format string) error {
	return Errorf("the %s data is cut off (unexpected end of file)", format)
}

func Corrupt(format, cause string) error {
	return Errorf("the %s data is corrupt: %s", format, cause)
}

var ErrChecksum = errors.New("its checksum does not match")

// MediumError is a failure of what a decoder reads from, on its way through the
// decoder. The mark keeps it from being blamed on the decoder's format.
type MediumError struct{ Err error }

func (e MediumError) Error() string { return e.Err.Error() }

// Medium marks the errors of a reader, and repeats the first.
type Medium struct {
	Src io.Reader
	err error
}

func (m *Medium) Read(p []byte) (int, error) {
	if m.err != nil {
		return 0, m.err
	}
	n, err := m.Src.Read(p)
	m.err = err
	if err != nil && err != io.EOF {
		m.err = MediumError{err}
	}
	return n, m.err
}

// Explain puts the error of a decoder that reads from a [medium] into words.
func Explain(format string, err error) error {
	if failure, isMedium := errors.AsType[MediumError](err); isMedium {
		return failure.Err
	}
	if _, explained := errors.AsType[Error](err); explained {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || err == io.EOF {
		return CutOff(format)
	}
	return Corrupt(format, err.Error())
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
		r.err = Explain(r.format, err)
	}
	return n, r.err
}

// NoEOF is for a place where a format's data must go on.
func NoEOF(err error) error {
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
			return Errorf("other bytes follow the end of the %s stream", codec)
		}
	}
}
