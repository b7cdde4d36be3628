"""The manual's pages: the Markdown files of `docs`, grouped and ordered as in its index."""

import html
import re
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path

from markdown_it import MarkdownIt

_HEADING = re.compile(r"<h(\d)>(.*?)</h\1>")


@dataclass(frozen=True)
class Section:
    """A page's opening, whose `anchor` is empty, or what stands under one of its main headings."""

    title: str
    anchor: str
    words: str  # plain and case-folded, for searching


@dataclass(frozen=True)
class ManualPage:
    name: str
    title: str
    part: str  # the index's heading above it
    markdown: str

    @cached_property
    def html(self) -> str:
        """With an anchor in each heading, named as code-hosting sites name them."""
        return _HEADING.sub(lambda m: f'<h{m[1]}><a name="{anchor(m[2])}">{m[2]}</a></h{m[1]}>', self._bare_html)

    @cached_property
    def sections(self) -> tuple[Section, ...]:
        opening, *rest = re.split(r"<h2>(.*?)</h2>", self._bare_html)
        return (
            Section(self.title, "", _plain(f"{self.title} {opening}").casefold()),
            *(
                Section(_plain(heading), anchor(heading), _plain(f"{heading} {body}").casefold())
                for heading, body in zip(rest[::2], rest[1::2], strict=True)
            ),
        )

    @cached_property
    def _bare_html(self) -> str:
        return MarkdownIt("commonmark").enable("table").render(self.markdown)


def anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", _plain(heading)).lower().replace(" ", "-")


def _plain(markup: str) -> str:
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup)).split())


def manual_folder() -> Path:
    """A built package carries `docs` inside `resources`; a checkout has it beside."""
    packaged = Path(str(files("resources") / "manual"))
    return packaged if packaged.is_dir() else packaged.parents[1] / "docs"


@cache
def manual_pages() -> dict[str, ManualPage]:
    pages = {}
    index = (manual_folder() / "README.md").read_text(encoding="utf-8")
    for part, body in re.findall(r"^## (.+)\n((?:(?!## ).*\n)*)", index, re.MULTILINE):
        for title, name in re.findall(r"\[([^\]]+)\]\((\w+)\.md\)", body):
            pages[name] = ManualPage(name, title, part, (manual_folder() / f"{name}.md").read_text(encoding="utf-8"))
    return pages
