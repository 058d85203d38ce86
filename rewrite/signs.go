package rewrite

import (
	"cmp"
	"strings"
)

// Each function here reads one sign of a vocabulary.

func publicSign(id string) vocabulary {
	if id == "" {
		return 0
	}
	return cmp.Or(nameSign(id, versionIn(id, " v")), foreign)
}

// fileSign reads the address of a DTD or a schema. Its folders may give the
// version, but not the vocabulary: jats-dtds/nlm/3.0/ holds no JATS.
func fileSign(address string) vocabulary {
	if address == "" {
		return 0
	}
	name := address[strings.LastIndexAny(address, `/\`)+1:]
	version := versionIn(address, "/")
	switch {
	case strings.Contains(name, "jats") && strings.Contains(name, "0."):
		version = "0.4"
	case !strings.HasPrefix(version, "1.0") && version != "0.4":
		version = "" // any other number may be the archive's own
	}
	return cmp.Or(nameSign(name, version), perhapsForeign)
}

// nameSign reads the name of a DTD in lower case.
func nameSign(name, version string) vocabulary {
	switch {
	case containsAny(name, "//apa//", "apajournal"):
		return apa
	case containsAny(name, "pubmed", "medline"):
		return pubmed
	case containsAny(name, "articleset", "article set"):
		return anyJATS // a wrapper: each article has its own signs
	case strings.Contains(name, "crossref"):
		return crossref
	case containsAny(name, "dtd bits", "bits-"):
		if strings.HasPrefix(version, "0.") || strings.Contains(name, "book0") {
			return jats10
		}
		return jats11
	case strings.Contains(name, "jats"):
		return cmp.Or(jatsVersion(version), jats10|jats11)
	case containsAny(name, "//nlm//", " nlm ", "journalpub", "archivearticle", "archive-oasis", "articleauthoring"):
		return nlm
	}
	return 0
}

func namespaceSign(uri string) vocabulary {
	uri = strings.ToLower(uri)
	switch {
	case strings.Contains(uri, "://www.crossref.org/"):
		return crossref
	case !strings.Contains(uri, "nlm.nih.gov"):
		return foreign
	case containsAny(uri, "pubmed", "medline"):
		return pubmed
	case strings.Contains(uri, "dtd.nlm.nih.gov/"):
		return nlm
	case strings.Contains(uri, "/bits"):
		return jats11
	case containsAny(uri, "jats.nlm.nih.gov", "ncbi.nlm.nih.gov/jats"):
		return cmp.Or(jatsVersion(versionIn(uri, "/")), anyJATS)
	}
	return foreign
}

// schemaSign reads xsi:noNamespaceSchemaLocation, or else the known schemas in xsi:schemaLocation.
func schemaSign(attrs *attributes) vocabulary {
	if address := strings.TrimSpace(attrs.schema); address != "" {
		return fileSign(strings.ToLower(address))
	}
	for address := range strings.FieldsSeq(strings.ToLower(attrs.schemas)) {
		if sign := fileSign(address); sign != perhapsForeign && strings.HasSuffix(address, ".xsd") {
			return sign
		}
	}
	return 0
}

// versionSign reads dtd-version.
func versionSign(local, version string) vocabulary {
	version = strings.TrimSpace(version)
	switch {
	case version == "":
		return 0
	case local == "book-part-wrapper":
		return jats11 // only BITS has it
	case strings.HasPrefix(local, "book") && "1.0" <= version && version < "2.3":
		return nlm | jats11 // NLM Book and BITS share these numbers
	}
	return cmp.Or(jatsVersion(version), foreign)
}

// dtdSign reads the attribute dtd, which publishers' own vocabularies have.
func dtdSign(name string) vocabulary {
	name = strings.ToLower(strings.TrimSpace(name))
	if name == "" {
		return 0
	}
	return cmp.Or(nameSign(name, versionIn(name, "")), foreign)
}

func jatsVersion(version string) vocabulary {
	switch version[:min(len(version), len("1.0"))] {
	case "1.0":
		return jats10
	case "0.4", "2.0", "2.1", "2.2", "2.3", "3.0":
		return nlm
	}
	if strings.HasPrefix(version, "1.") {
		return jats11
	}
	return 0
}

// versionIn returns the last three characters such as "1.3" that follow mark in text.
func versionIn(text, mark string) string {
	isDigit := func(c byte) bool { return '0' <= c && c <= '9' }
	for i := len(text) - len("1.3"); i >= 0; i-- {
		if text[i+1] == '.' && isDigit(text[i]) && isDigit(text[i+2]) && strings.HasSuffix(text[:i], mark) {
			return text[i : i+3]
		}
	}
	return ""
}

func containsAny(text string, marks ...string) bool {
	for _, mark := range marks {
		if strings.Contains(text, mark) {
			return true
		}
	}
	return false
}
