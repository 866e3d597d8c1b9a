"""The bar above each page of the book and of the lecture view."""

from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path

STYLE = (Path(__file__).with_name("book") / "navigation.css").read_text("utf-8")


def link(address: str, text: str, attributes: str = "") -> str:
    return f'<a href="{escape(address)}"{attributes}>{escape(text)}</a>'


def listed(links: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{item}</li>' for item in links)}</ul>"


def navigation(titles: Mapping[str, str], here: str, sections: str = "", more: str = "") -> str:
    """`titles` are by address, in reading order. `sections` and `more` are HTML."""
    pages = list(titles)
    entries = [
        link(page, title, ' aria-current="page"') + sections if page == here else link(page, title)
        for page, title in titles.items()
    ]
    steps = [
        link(pages[i], text, f' rel="{rel}" title="{escape(titles[pages[i]])}"')
        for by, rel, text in [(-1, "prev", "← Previous"), (1, "next", "Next →")]
        if here in pages and 0 <= (i := pages.index(here) + by) < len(pages)
    ]
    contents = f"<details><summary>Contents</summary>{listed(entries)}</details>"
    return f'<nav class="tl-nav" aria-label="Chapters">{contents}{"".join(steps)}{more}</nav>'
