"""Open every page of the built site in Chromium, with no network, and list what is wrong."""

import json
import re
import shutil
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlparse

from nbdev.config import nbpath2html
from playwright.sync_api import Page, Response, Route, sync_playwright
from playwright.sync_api import TimeoutError as BrowserTimeout

from tools.search_index import PAGE_FOR_WORD

ROOT = Path(__file__).resolve().parent.parent
PHONE = {"width": 390, "height": 800}
SEARCH_WORD = "Daubechies"
# Arguments whose names are also headings of other pages, and one of a class.
ENTRY_FOR_ARGUMENT = {
    "covariates": "reference/bounds.html#bounds-covariates",
    "missing": "reference/bounds.html#bounds-missing",
    "strata": "reference/bounds.html#bounds-strata",
    "weights": "reference/bounds.html#bounds-weights",
    "margin": "reference/estimands.html#ShareBenefiting-margin",
}
SEARCH_PATIENCE = 20_000  # milliseconds
MATPLOTLIB_REPR = re.compile(r"<matplotlib\.|<Axes|<Figure|\bText\(")
# Only what has columns, or is a formula, may scroll sideways, and then it needs the shadow from site.css.
CUT_OFF = """() => [...document.querySelectorAll('main *')]
    .filter(box => box.scrollWidth > box.clientWidth + 1 && getComputedStyle(box).overflowX != 'visible')
    .filter(box => !(box.matches('table, .aligned, math') && getComputedStyle(box).backgroundImage != 'none'))
    .map(box => `<${box.localName}> ${box.textContent.trim().slice(0, 40)}`)"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments: object) -> None:
        pass


@contextmanager
def serving(site: Path) -> Iterator[str]:
    """Serve a folder on this machine, and give its address. Quarto's search does not work from files."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def watch(page: Page, address: str) -> list[str]:
    """Block requests that leave the site. The list returned gathers them, missing files and script errors."""
    problems: list[str] = []

    def block(route: Route) -> None:
        problems.append(f"asks the network for {route.request.url}")
        route.abort()

    def note_if_missing(response: Response) -> None:
        if response.status >= 400 and not response.url.endswith("/favicon.ico"):
            problems.append(f"needs the missing {response.url.removeprefix(address)}")

    page.route(re.compile(f"^(?!{re.escape(address)})"), block)
    page.on("response", note_if_missing)
    page.on("pageerror", lambda error: problems.append(f"has a script error: {error.message}"))
    return problems


def link_problems(page: Page, site: Path, address: str) -> Iterator[str]:
    for url in sorted(set(page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)"))):
        if not url.startswith(address):
            continue
        link = urlparse(url)
        name = unquote(link.path).lstrip("/")
        target = site / name
        if target.is_dir():
            target /= "index.html"
        if not target.exists():
            yield f"links to the missing {name}"
        elif target.suffix == ".ipynb" and target.parent.name != "downloads":
            yield f"links to the notebook {name}, not to its page"
        elif link.fragment and f'id="{unquote(link.fragment)}"' not in target.read_text("utf-8"):
            yield f"links to the missing {name}#{link.fragment}"


def count_pictures(notebook: Path) -> int:
    """How many of a notebook's stored pictures its page should show."""
    count = 0
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        if not re.match(r"#\| (hide|export|include: false|output: false)", "".join(cell["source"])):
            count += sum("image/png" in output.get("data", {}) for output in cell.get("outputs", []))
    return count


def content_problems(page: Page, notebook: Path) -> Iterator[str]:
    # Pandoc leaves TeX that it cannot convert in an element of class "math".
    for formula in page.locator("main .math, main merror").all_text_contents():
        yield f"has maths that did not render: {formula}"
    drawn = page.eval_on_selector_all("main .cell img", "all => all.filter(one => one.naturalWidth).length")
    if drawn < (expected := count_pictures(notebook)):
        yield f"shows {drawn} of its {expected} figures"
    if any(MATPLOTLIB_REPR.search(text) for text in page.locator(".cell-output pre").all_text_contents()):
        yield "shows the repr of a matplotlib object"
    if bare := page.locator("main img:not([alt]), main img[alt='']").count():
        yield f"has {bare} figures without alt text. Follow each one's cell with a caption in italics"


def width_problems(page: Page) -> Iterator[str]:
    if page.evaluate("document.documentElement.scrollWidth > document.documentElement.clientWidth"):
        yield "is wider than a phone"
    for box in page.evaluate(CUT_OFF):
        yield f"cuts off {box!r} on a phone"


def listed_pages(page: Page, lists: str, address: str) -> list[list[str]]:
    """The pages that each of these lists links to directly."""
    found = page.eval_on_selector_all(
        lists,
        """lists => lists.map(list =>
            [...list.querySelectorAll(':scope > li > a[href], :scope > li > div > a[href]')]
                .map(link => link.href))""",
    )
    return [[url.removeprefix(address) for url in urls] for urls in found]


def navigation_problems(page: Page, name: str, names: list[str], address: str) -> Iterator[str]:
    """A page's sidebar must list its folder in order, and the navigation bar must lead to every sidebar."""
    if name == "index.html":
        reached = {
            Path(link).parts[0] for links in listed_pages(page, ".navbar-nav", address) for link in links
        }
        for folder in sorted({Path(other).parts[0] for other in names if "/" in other} - reached):
            yield f"has no link to {folder}/ in its navigation bar"
        return
    expected = [other for other in names if Path(other).parent == Path(name).parent and other != "index.html"]
    sections = listed_pages(page, "#quarto-sidebar ul", address)
    if expected not in ([link for link in section if link in expected] for section in sections):
        yield f"has no sidebar section that lists {', '.join(expected)} in order"


def first_result(page: Page, word: str) -> str:
    """Type into the open search box. Give the page and anchor of the first result, or "" if there is none."""
    page.locator(".aa-Input:visible").first.fill(word)
    try:
        # A result's address carries the query, which tells it from the results of the search before.
        url = page.wait_for_function(
            """word => {
                const link = document.querySelector('a.search-result-link')
                return link && decodeURI(new URL(link.href).search).endsWith('q=' + word) && link.href
            }""",
            arg=word,
        ).json_value()
    except BrowserTimeout:
        return ""
    return urlparse(url)._replace(scheme="", netloc="", query="").geturl().lstrip("/")


def search_problems(page: Page, site: Path, names: list[str]) -> Iterator[str]:
    index = site / "search.json"
    entries = json.loads(index.read_text("utf-8")) if index.exists() else []
    indexed = {entry["href"].partition("#")[0] for entry in entries}
    if missing := [name for name in names if name not in indexed]:
        yield f"cannot search {', '.join(missing)}"
    page.set_default_timeout(SEARCH_PATIENCE)
    page.locator("#quarto-search button").click()
    if not first_result(page, SEARCH_WORD):
        yield f"finds nothing in a search for {SEARCH_WORD}"
        return
    for word, expected in (ENTRY_FOR_ARGUMENT | PAGE_FOR_WORD).items():
        if (found := first_result(page, word)) != expected:
            yield f"finds {found or 'nothing'} first in a search for {word!r}, not {expected}"


def site_problems(site: Path, source: Path) -> Iterator[str]:
    """Yield what is wrong with the folder `site`, built from the notebooks under `source`."""
    notebooks = [path.relative_to(source) for path in source.rglob("*.ipynb")]
    notebooks = [path for path in notebooks if not any(part.startswith(("_", ".")) for part in path.parts)]
    notebooks.sort(key=lambda path: (path.name != "index.ipynb", path))
    names = [nbpath2html(path).as_posix() for path in notebooks]
    if "index.html" not in names:
        yield f"{source} has no index.ipynb"

    with serving(site) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport=PHONE)
        problems = watch(page, address)
        for notebook, name in zip(notebooks, names, strict=True):
            if not (site / name).exists():
                yield f"{name} was not built"
                continue
            page.goto(address + name)
            problems += link_problems(page, site, address)
            problems += content_problems(page, source / notebook)
            problems += width_problems(page)
            problems += navigation_problems(page, name, names, address)
            if name == "index.html":
                problems += search_problems(page, site, names)
            yield from (f"{name} {problem}" for problem in problems)
            problems.clear()


if __name__ == "__main__":
    if found := list(site_problems(ROOT / "_docs", ROOT / "nbs")):
        sys.exit("\n".join(found))
    print("Every page of the site is sound.")
