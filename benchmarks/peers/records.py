"""Writes the table of `redate dates --per-record` for JATS and PubMed, one record at a time."""
import csv
import re
import sys

from lxml import etree

from table import IDENTIFIERS, PARTS, columns, read, read_parts

KINDS = {  # by a date's type
    "epub": "electronic", "epublish": "electronic", "aheadofprint": "electronic", "electronic": "electronic",
    "ppub": "print", "ppublish": "print", "print": "print",
    "pub": "published", "publication": "published", "original-publication": "published", "epub-ppub": "published", None: "published",
    "collection": "issue", "received": "received", "accepted": "accepted",
}


def span(element):
    """Returns the start and the end of a date."""
    free = element.findtext("MedlineDate")
    date = read(free) if free else read_parts({part.tag.lower(): (part.text or "").strip() for part in element if part.tag in PARTS})
    return tuple(map(str, columns(*date)[1:3]))


def earliest(spans):
    """Prefers the more precise of two dates where one lies within the other."""
    spans = {s for s in spans if s[0]}
    return min((s[0] for s in spans if not any(o != s and o[0] >= s[0] and o[1] + "~" <= s[1] + "~" for o in spans)), default="")


def text(element, *paths):
    found = next((e for e in map(element.find, paths) if e is not None), None)
    return "" if found is None else " ".join("".join(found.itertext()).split())


def row(element, identifiers, serial, version, dates):
    pmid, pmcid, doi = identifiers
    first = lambda *kinds: earliest(span(date) for kind, date in dates if kind in kinds)
    published = first("published", "electronic", "print") or first("issue")
    return [element.sourceline, pmid, re.sub(r"\D*(\d+).*", r"PMC\1", pmcid), doi.lower(), *serial, version, "false",
            first("electronic"), first("print"), first("received"), first("accepted"), published, published[:4]]


def jats_dates(meta):
    dates = []
    for date in meta.xpath("pub-date | history/date | pub-history/date"):
        kind = KINDS.get(date.get("date-type") or date.get("pub-type"))
        dates.append((KINDS.get(date.get("publication-format") or date.get("pub-type"), kind) if kind == "published" else kind, date))
    return dates


def article_rows(article):
    serial = (text(article, "front/journal-meta//journal-title", "front/journal-meta//abbrev-journal-title", "front/journal-meta/journal-id[@journal-id-type='nlm-ta']"),
              text(article, "front/journal-meta/issn-l", "front/journal-meta/issn"))
    meta = article.find("front/article-meta")
    yield row(article, [find(article) for find in IDENTIFIERS["article"]], serial, "", [] if meta is None else jats_dates(meta))
    for meta in article.xpath("(sub-article | response | sub-article/sub-article)/*[self::front-stub or self::front]/descendant-or-self::*[article-id]"):
        identifiers = [text(meta, f"article-id[@pub-id-type='{scheme}']") for scheme in ("pmid", "pmcid", "doi")]
        if any(identifiers):
            yield row(meta, identifiers, serial, "", jats_dates(meta))


def pubmed_rows(record):
    citation = record if record.tag == "MedlineCitation" else record.find("MedlineCitation")
    article = citation.find("Article")
    model = article.get("PubModel", "")
    if record.findtext("PubmedData/PublicationStatus") == "aheadofprint":
        kind = "published"
    else:
        kind = "issue" if "eCollection" in model else "print" if "Print" in model else "electronic"
    dates = [(kind, article.find("Journal/JournalIssue/PubDate"))]
    dates += [("electronic", date) for date in article.iterfind("ArticleDate")]
    dates += [(KINDS.get(date.get("PubStatus")), date) for date in record.iterfind("PubmedData/History/PubMedPubDate")]
    serial = text(article, "Journal/Title"), text(citation, "MedlineJournalInfo/ISSNLinking", "Article/Journal/ISSN")
    yield row(record, [find(record) for find in IDENTIFIERS[record.tag]], serial, citation.find("PMID").get("Version", ""), dates)


def main(path):
    out = csv.writer(sys.stdout)
    out.writerow("path member line pmid pmcid doi journal issn version deleted electronic print received accepted published year".split())
    for _, record in etree.iterparse(path, tag=list(IDENTIFIERS), huge_tree=True, collect_ids=False):
        if record.getparent().tag == "PubmedArticle":
            continue
        out.writerows([path, "", *cells] for cells in (article_rows if record.tag == "article" else pubmed_rows)(record))
        record.clear()
        while record.getprevious() is not None:
            del record.getparent()[0]


main(sys.argv[1])
