"""A hook for MkDocs. A file that a page links to outside docs/ becomes a page of the site."""

import os
import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
# In the search, listings would crowd out the pages that explain them.
UNSEARCHED = "---\nsearch: {exclude: true}\n---"
LINK = re.compile(r"\]\((\.\./[^)#]*)\)")


def outside(page, link):
    target = (Path(page.abs_src_path).parent / link).resolve()
    return None if target.is_relative_to(DOCS) else target


def page_of(target):
    return f"source/{target.relative_to(ROOT).as_posix()}.md"


def listing(target):
    files = sorted(target.glob("*.*")) if target.is_dir() else [target]
    blocks = (
        f"## {file.name}\n\n````{'python' * (file.suffix == '.py')}\n{file.read_text()}````\n"
        for file in files
    )
    return "\n".join([UNSEARCHED, f"# {target.relative_to(ROOT).as_posix()}\n", *blocks])


def on_files(files, config):
    pages = files.documentation_pages()
    targets = {outside(page, link) for page in pages for link in LINK.findall(page.content_string)}
    for target in sorted(targets - {None}):
        files.append(File.generated(config, page_of(target), content=listing(target)))
    return files


def on_page_markdown(markdown, page, config, files):
    def moved(match):
        target = page.file.abs_src_path and outside(page.file, match[1])
        if not target:
            return match[0]
        return f"]({os.path.relpath(page_of(target), Path(page.file.src_uri).parent)})"

    # Python-Markdown nests a list only if it is indented by four.
    return re.sub(r"(?m)^  - ", "    - ", LINK.sub(moved, markdown))
