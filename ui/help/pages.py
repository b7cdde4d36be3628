"""The manual's pages: the Markdown files of `docs`, in the order of its index."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from markdown_it import MarkdownIt


@dataclass(frozen=True)
class ManualPage:
    name: str
    title: str
    markdown: str

    def html(self) -> str:
        """With an anchor before each heading, named as code-hosting sites name them."""
        text = MarkdownIt("commonmark", {"html": False}).enable("table").render(self.markdown)
        text = re.sub(r"(<h\d>)(.*?)(</h\d>)", lambda m: f'{m[1]}<a name="{anchor(m[2])}"></a>{m[2]}{m[3]}', text)
        return text.replace("<table>", '<table border="1" cellspacing="0" cellpadding="5">')


def anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", re.sub(r"<[^>]+>|&\w+;", "", heading)).lower().replace(" ", "-")


def manual_folder() -> Path:
    """A built package carries `docs` inside `resources`; a checkout has it beside."""
    resources = Path(str(files("resources")))
    return resources / "manual" if (resources / "manual").is_dir() else resources.parent / "docs"


@cache
def manual_pages() -> dict[str, ManualPage]:
    index = (manual_folder() / "README.md").read_text(encoding="utf-8")
    return {
        name: ManualPage(name, title, (manual_folder() / f"{name}.md").read_text(encoding="utf-8"))
        for title, name in re.findall(r"\[([^\]]+)\]\((\w+)\.md\)", index)
    }
