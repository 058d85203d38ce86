package container

import (
	"strings"
	"testing"

	"github.com/redate/redate/internal/container/codec"
)

func TestWhatAFailedDownloadLeavesIsBlank(t *testing.T) {
	long := strings.Repeat("x", codec.HeadSize)
	for text, want := range map[string]bool{
		"": true, " \n": true, "\x00\x00": true, `<?xml version="1.0"?>`: true, "Not Found\n": true, `{"error": "` + long: true,
		"<!DOCTYPE html><p>404": true, "<html><body>503</body></html>": true, `<?xml version="1.0"?><Error><Code>SlowDown</Code></Error>`: true,
		"<a/>": false, "\xff\xfe<\x00a\x00/\x00>\x00": false, "Warning: <a/>": false, "<meta><day>2</day></meta>": false, "<errors/>": false,
		"<!--" + long: false, strings.Repeat(" ", codec.HeadSize): false,
	} {
		if got := isBlank([]byte(text[:min(len(text), codec.HeadSize)])); got != want {
			t.Errorf("isBlank(%.40q) is %t, want %t", text, got, want)
		}
	}
}
