"""The manual as a site. From the repository's root: python -m sphinx -W -c docs . build/site"""

import re
import shutil
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

project = html_title = "nx_spmap"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
root_doc, include_patterns = "README", ["README.md", "docs/*.md"]
html_theme, html_show_copyright, html_copy_source = "furo", False, False
myst_heading_anchors = 4
default_role = "literal"
autodoc_typehints, autosummary_generate = "none", False
napoleon_use_rtype, napoleon_use_ivar = False, True


def contents(readme):
    """The pages in the order in which the README links them, then any others."""
    pages = [*re.findall(r"^\| \[.*?\((docs/\w+)\.md", readme, re.MULTILINE)]
    pages += sorted(f"docs/{page.stem}" for page in ROOT.glob("docs/*.md"))
    return "\n".join(["```{toctree}", ":hidden:", *dict.fromkeys(pages), "```"])


def reference():
    import nx_spmap

    lines = ["```{eval-rst}", ".. currentmodule:: nx_spmap", ".. autosummary::", "   :nosignatures:", ""]
    lines += [f"   {name}" for name in nx_spmap.__all__]
    for name in nx_spmap.__all__:
        lines += ["", f".. auto{'class' if isinstance(getattr(nx_spmap, name), type) else 'function'}:: {name}"]
    return "\n".join([*lines, "```"])


def complete(app, page, source):
    """Add what only the site has, so that the Markdown stays plain. A site has no folders to link to."""

    def unless_folder(link):
        return link[1] if ((ROOT / page).parent / link[2]).is_dir() else link[0]

    source[0] = re.sub(r"\[([^]]*)\]\(([\w./-]+)\)", unless_folder, source[0])
    if page == root_doc:
        source[0] += "\n" + contents(source[0])
    if page == "docs/api":
        source[0] += "\n" + reference()


def add_front_page(app, error):
    if not error and app.builder.format == "html":
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app):
    app.connect("source-read", complete)
    app.connect("build-finished", add_front_page)
