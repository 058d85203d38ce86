package cli

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/redate/redate/internal/cli/console"
	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/output/listing"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/run"
	"github.com/redate/redate/rewrite"
)

// listingFeed prints what check and diff show.
type listingFeed struct {
	console     *console.Console
	listing     *listing.Listing
	showChanges bool // false under --ignore rewrite
}

func (a *app) newListingFeed(style listing.Style) *listingFeed {
	return &listingFeed{&a.console, listing.New(a.console.Beside(os.Stdout), style), !a.ignores(listing.Rewrite)}
}

func (f *listingFeed) open(context.Context, *pool.Pool) error { return nil }
func (f *listingFeed) shows() bool                            { return f.listing.Listed() }
func (f *listingFeed) WantsDates() bool                       { return false }

func (f *listingFeed) Begin(path string) run.Observer {
	return &listingPart{Part: f.listing.Begin(path), feed: f, path: path}
}

func (f *listingFeed) Failed(path string, cause error) error {
	return cannotList(f.listing.Failed(path, cause))
}

func (f *listingFeed) close(complete bool) error { return cannotList(f.listing.Close(complete)) }

func cannotList(err error) error {
	if err != nil {
		return fmt.Errorf("cannot write the listing: %w", err)
	}
	return nil
}

// listingPart is the [run.Observer] of one input.
type listingPart struct {
	*listing.Part
	feed *listingFeed
	path string
}

func (p *listingPart) Open(doc container.Document) io.Reader {
	return p.Part.Open(doc.Member, doc.Compressed, doc.Src)
}

func (p *listingPart) Change(c rewrite.Change) {
	if p.feed.showChanges {
		p.Part.Change(c)
	}
}

func (p *listingPart) Date(rewrite.Date) {}
func (p *listingPart) DropDates()        {}
func (p *listingPart) DropEdits()        { p.Drop() }

func (p *listingPart) Publish() error {
	warning, err := p.feed.listing.Append(p.Part)
	if warning != "" {
		p.feed.console.Warn(p.path, warning)
	}
	return cannotList(err)
}
