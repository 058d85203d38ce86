package fixity

import (
	"context"
	"regexp"
	"strconv"
	"sync"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// oxum is a bag's Payload-Oxum: the bytes and the number of its payload's files.
type oxum struct{ bytes, files int64 }

// payloadSize returns what a bag's payload has become, given what the bag states.
type payloadSize func(ctx context.Context, stated oxum) (oxum, error)

var oxumLine = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^\x{feff}?Payload-Oxum[ \t]*:[ \t]*(\d{1,18})\.(\d{1,18})\s*$`)
})

// withOxum returns a line of bag-info.txt as it has to be now.
func (x *Index) withOxum(ctx context.Context, info *List, text string, payload payloadSize) (string, error) {
	m := oxumLine().FindStringSubmatchIndex(text)
	if m == nil {
		return text, nil
	}
	var stated oxum
	stated.bytes, _ = strconv.ParseInt(text[m[2]:m[3]], 10, 64) // both are digits, and short enough
	stated.files, _ = strconv.ParseInt(text[m[4]:m[5]], 10, 64)
	now, err := payload(ctx, stated)
	if err != nil || now == stated {
		return text, err
	}
	if now.files != stated.files {
		x.warnOnce(info, "its Payload-Oxum is left as it is, since the bag has another number of files than that states")
		return text, nil
	}
	return text[:m[2]] + strconv.FormatInt(now.bytes, 10) + text[m[3]:], nil
}

// measuredPayload looks at the files, so that it gives the same answer before and after a crash.
func (f *folder) measuredPayload(ctx context.Context, _ oxum) (now oxum, err error) {
	for entry, err := range f.store.Walk(ctx, storage.Under(f.dir, checksum.BagPayload)) {
		if err != nil {
			return oxum{}, err
		}
		if entry.Kind != storage.File && entry.Kind != storage.Link {
			continue
		}
		if info, err := f.store.Stat(ctx, entry.Name); err == nil && info.Kind == storage.File {
			now.bytes, now.files = now.bytes+info.Stamp.Size, now.files+1
		}
	}
	return now, ctx.Err()
}

// grownPayload is for a mirror, whose outputs may stand among others.
func (f *folder) grownPayload(_ context.Context, stated oxum) (oxum, error) {
	return oxum{stated.bytes + f.growth, stated.files}, nil
}
