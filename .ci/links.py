#!/usr/bin/env python3
"""Checks that every relative link in the repository's Markdown files leads to a file, and every anchor to a heading."""
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

ROOT = Path(__file__).resolve().parent.parent
FENCED_BLOCK = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"`[^`\n]*`")
HEADING = re.compile(r"^#+ +(.*)$", re.MULTILINE)
LINK_TARGET = re.compile(r'(?:\]\(|\b(?:src|href)="|^\[[^\]]+\]: +)([^)"\s]+)', re.MULTILINE)


def prose(page: Path) -> str:
    return FENCED_BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    """As GitHub makes them: no punctuation, hyphens for spaces, and a number behind each repeat."""
    slugs = Counter(re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
                    for heading in HEADING.findall(prose(page)))
    return {f"{slug}-{repeat}" if repeat else slug for slug, count in slugs.items() for repeat in range(count)}


def broken_links(page: Path) -> Iterator[str]:
    for link in LINK_TARGET.findall(CODE_SPAN.sub("", prose(page))):
        url = urlsplit(link)
        if url.scheme:
            continue
        target = page.parent / unquote(url.path) if url.path else page
        if not target.exists():
            yield f"{link}: no such file"
        elif url.fragment and target.suffix == ".md" and unquote(url.fragment) not in anchors(target):
            yield f"{link}: no such heading"


if __name__ == "__main__":
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", "*.md"]
    pages = subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")[:-1]
    faults = [f"{page}: {fault}" for page in pages for fault in broken_links(ROOT / page)]
    print(*faults, f"{len(pages)} pages, {len(faults)} broken links", sep="\n")
    sys.exit(1 if faults or not pages else 0)
