#!/usr/bin/env python3
"""Checks which folders of lib may use which, that apps uses the public header alone, and that tests
mirrors lib. Prints the size of what a proof rests on."""
import re
import sys
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parent.parent
LIB = ROOT / "lib"
APPS = ROOT / "apps"
TESTS = ROOT / "tests"

# Each may include itself and those before it. docs/architecture.md has the same table.
LAYERS = ["include", "base", "expr", "problem", "spectral", "collocation", "numeric", "ring",
          "basis", "series", "choose", "proof/check", "proof/search", "proof", "export", "study",
          "api"]
# The checker may not reach these, even through another header.
UNTRUSTED = {"collocation", "numeric", "series", "choose"}
# Nor may the search reach these, so that it gets no hold on what is proved.
PROVED = {LIB / "proof/check/checker.h", LIB / "proof/check/ode/enclosure.h"}
# Only these files may name a checker: the table of kinds, and the one that fills in certificates.
CHECKER_USERS = {LIB / "proof" / name for name in ("kinds.c", "certificate.c", "certificate.h")}
# The tests of the command and of the manual, and what tests share.
BESIDE_THE_MIRROR = {"cli", "docs", "corpus", "fuzz", "problems", "support"}
COMMENT_OR_STRING = re.compile(r'/\*.*?\*/|"(?:\\.|[^"\\\n])*"', re.DOTALL)


def layer_of(path: Path) -> str:
    name = path.relative_to(LIB).as_posix()
    return max((layer for layer in LAYERS if name.startswith(layer + "/")), key=len)


def includes(path: Path) -> list[Path]:
    names = re.findall(r'^#include "(.*)"', path.read_text(encoding="utf-8"), re.MULTILINE)
    return [found for name in names for found in (LIB / name, path.parent / name) if found.exists()]


def reach(paths: list[Path]) -> set[Path]:
    seen = set(paths)
    while paths:
        fresh = set(includes(paths.pop())) - seen
        seen |= fresh
        paths += fresh
    return seen


def faults(path: Path) -> Iterator[str]:
    layer = layer_of(path)
    for header in includes(path):
        if LAYERS.index(layer_of(header)) > LAYERS.index(layer):
            yield f"includes {header.relative_to(LIB)}, of a later layer"
    if layer == "proof/check":
        for header in sorted(reach([path])):
            if layer_of(header) in UNTRUSTED:
                yield f"reaches {header.relative_to(LIB)}, which is not trusted"
    if layer == "proof/search":
        for header in sorted(reach([path]) & PROVED):
            yield f"reaches {header.relative_to(LIB)}, which no search may use"
    if not layer.startswith("proof") and LIB / "proof/certificate.h" in includes(path):
        yield "includes proof/certificate.h, which is for lib/proof alone"
    code = COMMENT_OR_STRING.sub("", path.read_text(encoding="utf-8"))
    if layer != "proof/check" and path not in CHECKER_USERS and re.search(r"checker\b", code):
        yield "uses a checker, which only proof/certificate.c may run"
    if layer not in ("api", "include"):
        for name in sorted(set(re.findall(r"\bmddim_\w+(?=\()", code))):
            yield f"defines or calls {name}, which belongs in lib/api"


def app_faults() -> Iterator[str]:
    for path in sorted(APPS.rglob("*.[ch]")):
        text = path.read_text(encoding="utf-8")
        for name in re.findall(r'^\s*#\s*include\s*["<](.*?)[">]', text, re.MULTILINE):
            places = (folder / name for folder in (path.parent, APPS, LIB))
            header = next((place.resolve() for place in places if place.exists()), APPS)
            if header.is_relative_to(LIB):
                yield f"{path.relative_to(ROOT)} includes {name}; the command has only mddim.h"


def mirror_faults() -> Iterator[str]:
    """Each layer has a folder of tests, which also serves any part of it that has none."""
    folders = {path.parent.relative_to(TESTS)
               for pattern in ("*.[ch]", "*.py") for path in TESTS.rglob(pattern)}
    for folder in sorted(folders):
        if not (LIB / folder).is_dir() and folder.parts[0] not in BESIDE_THE_MIRROR:
            yield f"tests/{folder} has no folder lib/{folder}"
    for layer in LAYERS:
        if layer != "include" and not any(folder.is_relative_to(layer) for folder in folders):
            yield f"lib/{layer} has no tests in tests/{layer}"


def main() -> int:
    sources = sorted(LIB.rglob("*.[ch]"))
    found = [f"{path.relative_to(ROOT)} {fault}" for path in sources for fault in faults(path)]
    found += app_faults()
    found += mirror_faults()
    print(*found, sep="\n", end="\n" if found else "")
    for folder in sorted((LIB / "proof/check").glob("*/")):
        if folder.is_dir():
            lines = sum(path.read_bytes().count(b"\n") for path in folder.rglob("*.[ch]"))
            print(f"{folder.relative_to(ROOT)}: {lines} lines")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
