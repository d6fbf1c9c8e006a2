#!/usr/bin/env python3
"""Every link and anchor of the manual exists, and so does each page and section that code cites.

A page must also be linked from docs/README.md, and a file that it names must be in the project.
"""
import re
import sys
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parents[2]
INDEX = ROOT / "docs" / "README.md"
FOLDERS = [".ci", "apps", "bench", "docs", "lib", "tests"]
FILES = [ROOT / "README.md", ROOT / "run", ROOT / "meson.build", ROOT / "pyproject.toml",
         *sorted(path for folder in FOLDERS for path in (ROOT / folder).rglob("*")
                 if path.is_file() and path.suffix != ".pyc")]

CODE = re.compile(r"^```.*?^```|^    .*?$", re.DOTALL | re.MULTILINE)
LINK = re.compile(r"\]\((?!\w+://)([^)#\s]*)(?:#([^)]*))?\)")
CITED_PAGE = re.compile(r"\bdocs/[\w/-]+\.(?:md|svg)")
# A section is cited as "Heading" in PAGE, or as PAGE, "Heading".
SECTION_FIRST = re.compile(rf'"(?P<heading>[A-Z][^"]*)" (?:in|of) (?P<page>{CITED_PAGE.pattern})')
PAGE_FIRST = re.compile(rf'(?P<page>{CITED_PAGE.pattern}), "(?P<heading>[A-Z][^"]*)"')
# As in `series/step.c`, `lib/numeric` or `basis/*/ball_function.c`.
NAMED_SOURCE = re.compile(r"`((?:\.ci|apps|bench|lib|tests)/[\w/.*-]+|\w[\w/*-]*\.[ch])`")


def prose_of(page: Path) -> str:
    return CODE.sub("", page.read_text(encoding="utf-8"))


def anchor_of(heading: str) -> str:
    """As GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def anchors_of(page: Path) -> set[str]:
    return set(map(anchor_of, re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)))


def links_of(page: Path) -> list[tuple[Path, str]]:
    prose = re.sub(r"`[^`\n]*`", "", prose_of(page))
    return [((page.parent / name).resolve() if name else page, anchor)
            for name, anchor in LINK.findall(prose)]


def page_faults(page: Path) -> Iterator[str]:
    for target, anchor in links_of(page):
        if not target.exists():
            yield f"links to {target}, which does not exist"
        elif anchor and anchor not in anchors_of(target):
            yield f"links to #{anchor}, which is no heading of {target.name}"
    if page != INDEX and INDEX.parent in page.parents and page not in dict(links_of(INDEX)):
        yield "is not listed in docs/README.md"
    examples = re.findall(r"^```\w+ (\S+)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    for name in set(NAMED_SOURCE.findall(prose_of(page))).difference(examples):
        if not (ROOT / name).exists() and not any(path.match(name) for path in FILES):
            yield f"names {name}, which does not exist"


def faults(path: Path) -> Iterator[str]:
    if path.suffix == ".md":
        yield from page_faults(path)
    text = path.read_text(encoding="utf-8", errors="replace").replace("\n * ", " ")
    for name in set(CITED_PAGE.findall(text)):
        if not (ROOT / name).exists():
            yield f"cites {name}, which does not exist"
    for cited in [*SECTION_FIRST.finditer(text), *PAGE_FIRST.finditer(text)]:
        page = ROOT / cited["page"]
        if page.exists() and anchor_of(cited["heading"]) not in anchors_of(page):
            yield f"cites {cited['heading']!r}, which is no heading of {page.name}"


if __name__ == "__main__":
    sys.exit("\n".join(f"{path.relative_to(ROOT)} {fault}"
                       for path in FILES for fault in faults(path)) or 0)
