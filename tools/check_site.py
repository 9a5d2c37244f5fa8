"""Open every page of _docs/ in Chromium at a phone's width, and list what is wrong with it."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from playwright.sync_api import Page, sync_playwright

SITE = Path(__file__).resolve().parent.parent / "_docs"


def problems(page: Page, path: Path) -> Iterator[str]:
    outside: list[str] = []
    page.route("http*://**", lambda route: (outside.append(route.request.url), route.abort()))
    page.goto(path.as_uri())
    page.evaluate("window.MathJax?.startup?.promise")
    yield from (f"loads {url}" for url in outside)
    for url in page.eval_on_selector_all("a[href], img", "all => all.map(one => one.href || one.src)"):
        link = urlparse(url)
        target = Path(url2pathname(link.path))
        if link.scheme == "file" and not target.exists():
            yield f"links to the missing {target.name}"
        elif (
            link.scheme == "file"
            and link.fragment
            and f'id="{link.fragment}"' not in target.read_text("utf-8")
        ):
            yield f"links to the missing {target.name}#{link.fragment}"
    if page.locator(".math:not(:has(mjx-container)), [data-mjx-error]").count():
        yield "has maths that did not render"
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        yield "is wider than the screen"


if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        pages, found = sorted(SITE.glob("*.html")), []
        for path in pages:
            with browser.new_page(viewport={"width": 390, "height": 800}) as page:
                found += [f"{path.name} {problem}" for problem in problems(page, path)]
    print(f"Checked {len(pages)} pages.")
    sys.exit("\n".join(found) or not pages)
