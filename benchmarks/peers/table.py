"""Writes the table of `redate dates` for the common ways to write a date, one record at a time."""
import calendar
import csv
import re
import sys

from lxml import etree

MONTHS = {name.lower(): n for n, name in enumerate(calendar.month_abbr) if n}
CITATIONS = ("element-citation", "mixed-citation", "nlm-citation", "citation", "product", "related-article", "related-object")
FREE_TEXTS = ("date-in-citation", "conf-date", "access-date", "string-date", "MedlineDate")
PARTS = ("year", "month", "day", "season", "Year", "Month", "Day", "Season")
TYPES = ("date-type", "pub-type", "content-type", "PubStatus", "DateType")
IDENTIFIERS = {  # pmid, pmcid and doi, by the name of the record
    "article": [f"front/article-meta/article-id[@pub-id-type='{a}' or @pub-id-type='{b}']" for a, b in
                (("pmid", "pmid"), ("pmcid", "pmc"), ("doi", "doi"))],
    "PubmedArticle": ["MedlineCitation/PMID", "PubmedData/ArticleIdList/ArticleId[@IdType='pmc']",
                      "PubmedData/ArticleIdList/ArticleId[@IdType='doi']"],
    "MedlineCitation": ["PMID", "OtherID[starts-with(., 'PMC')]", "Article/ELocationID[@EIdType='doi']"],
}
IDENTIFIERS = {name: [etree.XPath(f"string({path})") for path in paths] for name, paths in IDENTIFIERS.items()}
WORD = re.compile(r"\d+|[^\W\d]+")


def read(text):
    """Returns the year, the months and the days that free text names."""
    year, months, days = 0, [], []
    for word in WORD.findall(text):
        if not word.isdecimal():
            month = MONTHS.get(word[:3].lower())
            if month:
                months.append(month)
        elif len(word) == 4:
            year = year or int(word)
        else:
            days.append(int(word))
    if not months and len(days) == 2:  # as in 2023-03-22
        return year, days[:1], days[1:]
    return year, months, days


def read_parts(parts):
    year, months, _ = read(parts.get("year", "") + " " + parts.get("season", ""))
    month, day = parts.get("month", ""), parts.get("day", "")
    if month:
        months = [int(month)] if month.isdecimal() else read(month)[1]
    return year, months, [int(day)] if day.isdecimal() else []


def columns(year, months, days):
    """Returns year, start, end, first_day, last_day and problem."""
    if not year:
        return "", "", "", "", "", "incomplete"
    problem = "placeholder" if 0 in months or 0 in days else ""
    if not months or not 1 <= min(months) <= max(months) <= 12:
        return year, year, year, f"{year}-01-01", f"{year}-12-31", problem
    start, end = f"{year}-{months[0]:02}", f"{year}-{months[-1]:02}"
    if not days or problem:
        return year, start, end, f"{start}-01", f"{end}-{calendar.monthrange(year, months[-1])[1]}", problem
    start, end = f"{start}-{days[0]:02}", f"{end}-{days[-1]:02}"
    return year, start, end, start, end, ""


def dates(record):
    """Returns each element that holds a date, with its parts or its free text."""
    holders = {}
    for element in record.iter(PARTS + FREE_TEXTS):
        if element.tag == "MedlineDate":
            holders[element.getparent()] = element.text or ""
        elif element.tag in FREE_TEXTS:
            holders[element] = " ".join(element.itertext())
        else:
            parts = holders.setdefault(element.getparent(), {})
            if isinstance(parts, dict):
                parts[element.tag.lower()] = (element.text or "").strip()
    return holders.items()


def main(path):
    out = csv.writer(sys.stdout)
    out.writerow("path member line column pmid pmcid doi element type in_citation text year start end first_day last_day problem".split())
    for _, record in etree.iterparse(path, tag=list(IDENTIFIERS), huge_tree=True, collect_ids=False):
        if record.getparent().tag == "PubmedArticle":
            continue
        pmid, pmcid, doi = (find(record) for find in IDENTIFIERS[record.tag])
        identifiers = pmid, re.sub(r"\D*(\d+).*", r"PMC\1", pmcid), doi.lower()
        for holder, content in dates(record):
            if isinstance(content, dict):
                text, date = " ".join(content.values()), read_parts(content)
            else:
                text, date = content, read(content)
            kind = next(filter(None, map(holder.get, TYPES)), "")
            cited = holder.tag in CITATIONS or next(holder.iterancestors(CITATIONS), None) is not None
            out.writerow([path, "", holder.sourceline, "", *identifiers, holder.tag, kind, "true" if cited else "false", text, *columns(*date)])
        record.clear()
        while record.getprevious() is not None:
            del record.getparent()[0]


if __name__ == "__main__":
    main(sys.argv[1])
