package rewrite

import (
	"encoding/xml"

	"github.com/redate/redate/tokens"
)

// tokenWindow keeps the tokens of an xml.TokenReader around the transformer's
// position as they came, so that it can look back and ahead.
type tokenWindow struct {
	src     xml.TokenReader
	decoder *xml.Decoder // src, if it is one
	classOf func(local string) int
	srcErr  error
	window  []placedToken // window[0] is at position first
	first   int64
	size    int // of the tokens in window, by sizeOf
}

type placedToken struct {
	token xml.Token
	place tokens.Place
}

// tokenAt reads on to a position. It finds nothing after the source's error, or if the source has no token yet.
func (w *tokenWindow) tokenAt(position int64) (token xml.Token, place tokens.Place, found bool) {
	for position >= w.first+int64(len(w.window)) {
		if w.srcErr != nil {
			return nil, place, false
		}
		if w.decoder != nil {
			line, column := w.decoder.InputPos()
			place = tokens.Place{Line: int64(line), Column: int64(column)}
		}
		token, w.srcErr = w.src.Token()
		if token == nil {
			return nil, place, false
		}
		w.window, w.size = append(w.window, placedToken{xml.CopyToken(token), place}), w.size+sizeOf(token)
	}
	at := w.window[position-w.first]
	return at.token, at.place, true
}

// forgetBefore drops the tokens that lie further back than a scanner could look.
func (w *tokenWindow) forgetBefore(position int64) {
	const mostTokens, fewestTokens, mostBytes = tokens.MaxLookBack / len("<a>"), 8, 1 << 20
	for behind := int(position - w.first); behind > mostTokens || behind > fewestTokens && w.size > mostBytes; behind-- {
		w.size -= sizeOf(w.window[0].token)
		w.window[0] = placedToken{}
		w.window, w.first = w.window[1:], w.first+1
	}
}

func (w *tokenWindow) peek(at int64) (tokens.Peeked, bool) {
	token, _, found := w.tokenAt(at)
	peeked := tokens.Peeked{Kind: tokens.Comment, Next: at + 1}
	switch token := token.(type) {
	case xml.StartElement:
		peeked.Kind, peeked.Class, peeked.Attr = tokens.Start, w.classOf(token.Name.Local), token.Attr
	case xml.EndElement:
		peeked.Kind = tokens.End
	case xml.CharData:
		peeked.Kind, peeked.Text = tokens.Text, token
	}
	return peeked, found
}

func (w *tokenWindow) startBefore(token, floor int64, reach int) int64 {
	return max(floor, w.first, token-int64(reach/len("<a>")))
}
