"""Put an argument's reference entry, and the page for a word of the field, first in the site's search.

Quarto indexes whole sections and matches parts of words, so "CATE" finds "category". But it ranks an exact
match of a title or a heading above any other, so each argument and word gets an entry with that name.
"""

import json
from collections.abc import Iterator
from pathlib import Path

from bs4 import BeautifulSoup

# What readers search for, and the page that must come first. tools/check_site.py tries each in a browser.
PAGE_FOR_WORD = {
    "attrition": "how-to/dropout.html",
    "loss to follow-up": "how-to/dropout.html",
    "MCAR": "how-to/dropout.html",
    "intention to treat": "how-to/noncompliance.html",
    "ITT": "how-to/noncompliance.html",
    "RMST": "tutorials/survival.html",
    "win ratio": "tutorials/survival.html",
    "CATE": "tutorials/ab_test.html",
    "uplift": "tutorials/ab_test.html",
}


def read_page(path: Path) -> BeautifulSoup:
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def entry(word: str, address: str, text: str) -> dict[str, str]:
    """Quarto folds the results on one page into one. A query string keeps this entry apart from them."""
    page, mark, anchor = address.partition("#")
    href = f"{page}?entry{mark}{anchor}"
    return {"objectID": f"entry {word}", "href": href, "title": word, "section": word, "text": text}


def argument_entries(site: Path) -> Iterator[dict[str, str]]:
    """One for each name. Where functions share it, `cotpi.bounds` has it, or else the first to list it."""
    seen = set()
    for path in sorted(site.glob("reference/*.html"), key=lambda path: (path.stem != "bounds", path)):
        for link in read_page(path).select("dt a.argument"):
            owner, _, name = link["id"].rpartition("-")
            if name not in seen:
                seen.add(name)
                text = " ".join(f"An argument of {owner}. {link.find_next('dd').text}".split())
                yield entry(name, f"reference/{path.name}#{link['id']}", text)


def word_entries(site: Path) -> Iterator[dict[str, str]]:
    for word, address in PAGE_FOR_WORD.items():
        page = read_page(site / address.partition("#")[0])
        lines = page.select("#title-block-header :is(h1.title, .description)")
        yield entry(word, address, ": ".join(line.text.strip() for line in lines))


def extend_index(site: Path) -> None:
    index = site / "search.json"
    sections = [item for item in json.loads(index.read_text("utf-8")) if "?entry" not in item["href"]]
    index.write_text(json.dumps([*argument_entries(site), *word_entries(site), *sections]), "utf-8")
