package tar

import (
	"archive/tar"
	"bytes"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestATarSizePast8GiB(t *testing.T) {
	var archive bytes.Buffer
	testkit.Must(t, tar.NewWriter(&archive).WriteHeader(&tar.Header{Name: "a.xml"}))
	block := archive.Bytes()
	for _, size := range []int64{1<<33 - 1, 1 << 33, 1 << 40} {
		setTarSize(block, size)
		if h, err := tar.NewReader(bytes.NewReader(block)).Next(); err != nil || h.Size != size {
			t.Errorf("%d: got %+v, %v", size, h, err)
		}
	}
}
