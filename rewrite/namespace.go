package rewrite

import (
	"strings"

	"github.com/redate/redate/internal/vocabulary"
)

// namespace is a namespace name with what follows from it. nil is no namespace.
type namespace struct {
	uri  string // cut by bounded
	sign vocabulary.Family
}

func (n *namespace) same(other *namespace) bool {
	return n == other || n != nil && other != nil && n.uri == other.uri
}

func (n *namespace) isSignature() bool { return n != nil && n.uri == vocabulary.SignatureSpace }

// namespaces is the prefixes in force.
type namespaces struct {
	bound    map[string]*namespace
	shadowed []binding             // what each declaration in force has replaced
	known    map[string]*namespace // a cache, by URI
}

type binding struct {
	prefix string
	space  *namespace
}

const (
	maxBindings        = 250_000
	maxKnownNamespaces = 256
	bindingLimit       = "namespace limit: more than 250,000 prefixes are declared around one date"
)

func (n *namespaces) reset() {
	if n.bound == nil || cap(n.shadowed) > 1024 {
		*n = namespaces{bound: map[string]*namespace{}, known: map[string]*namespace{}}
	}
	n.restore(0)
}

func (n *namespaces) named(uri string) *namespace {
	if uri == "" {
		return nil
	}
	uri = bounded(uri)
	space := n.known[uri]
	if space == nil {
		if len(n.known) == maxKnownNamespaces {
			clear(n.known)
		}
		space = &namespace{uri, vocabulary.ByNamespace(uri)}
		n.known[uri] = space
	}
	return space
}

// bind follows a declaration, unless that is one too many.
func (n *namespaces) bind(prefix, uri string) (withinLimit bool) {
	prefix = bounded(prefix)
	space, old := n.named(uri), n.bound[prefix]
	if space.same(old) {
		return true
	}
	if len(n.shadowed) == maxBindings {
		return false
	}
	n.shadowed = append(n.shadowed, binding{prefix, old})
	n.bound[prefix] = space
	return true
}

// restore takes back all but the first count declarations.
func (n *namespaces) restore(count int) {
	for len(n.shadowed) > count {
		last := n.shadowed[len(n.shadowed)-1]
		n.shadowed = n.shadowed[:len(n.shadowed)-1]
		if last.space == nil {
			delete(n.bound, last.prefix)
		} else {
			n.bound[last.prefix] = last.space
		}
	}
}

// prefixOf reads a Name.Space, which holds a prefix or, from xml.Decoder.Token, a namespace.
func (n *namespaces) prefixOf(space string) (prefix string) {
	if !strings.ContainsAny(space, ":/") {
		return space
	}
	for name, bound := range n.bound {
		if bound != nil && bound.uri == space && (prefix == "" || name < prefix) {
			prefix = name
		}
	}
	return prefix
}

// resolve reads a Name.Space, which holds a prefix or, from xml.Decoder.Token, the namespace already.
func (n *namespaces) resolve(space string) *namespace {
	if bound := n.bound[bounded(space)]; bound != nil {
		return bound
	}
	return n.named(space)
}
