"""Real texts that need no download: the documentation of the installed scipy and networkx."""

import importlib
import inspect
import re

PACKAGES = [
    "networkx",
    "scipy.linalg",
    "scipy.signal",
    "networkx.algorithms.bipartite",
    "networkx.algorithms.community",
    "scipy.cluster.hierarchy",
    "scipy.fft",
    "scipy.integrate",
    "scipy.interpolate",
    "scipy.ndimage",
    "scipy.optimize",
    "scipy.sparse",
    "scipy.sparse.linalg",
    "scipy.spatial.distance",
    "scipy.special",
    "scipy.stats",
]
SIGNATURE_OR_MARKUP = re.compile(r"^\w+\(.*\)$|(:\w+:)?`+[^`]*`+|\$[^$]*\$", re.MULTILINE)
OPENING_VERB = re.compile(r"^(Return|Compute|Calculate)s? ")  # which tells how an author writes, and not of what


def function_summaries(small):
    """The first paragraph of the docstring of each public function and class."""
    summaries = []
    for package in map(importlib.import_module, PACKAGES[1:3] if small else PACKAGES):
        for name, member in vars(package).items():
            if callable(member) and not name.startswith("_"):
                docstring = SIGNATURE_OR_MARKUP.sub("", inspect.getdoc(member) or "")
                first_paragraph = docstring.strip().split("\n\n")[0]
                one_line = " ".join(first_paragraph.split())
                summaries.append(OPENING_VERB.sub("", one_line))
    return [summary for summary in dict.fromkeys(summaries) if summary]
