"""The structure of the package: which subpackage may import which, and that no modules import each other."""

import ast

import networkx as nx
import pytest
from processes import PACKAGE

import nx_spmap

# A subpackage may import those before it, except that those which show or judge a map do without the layouts.
SUBPACKAGES = [
    "_runtime",
    "_graphs",
    "_geometry",
    "_inputs",
    "_tables",
    "_spins",
    "_noise",
    "_communities",
    "_summaries",
    "_layouts",
    "_estimator",
    "_quality",
    "_pictures",
    "_explorer",
]
LAYOUT_IMPORTS_ALLOWED = {("_estimator", "_layouts.agents"), ("_explorer", "_layouts.agents")}  # the default map


def parse_modules():
    """Each module's syntax tree, under a name such as "_layouts.rpm.layout"."""
    trees = {}
    for path in PACKAGE.glob("_*/**/*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        trees[".".join(parts).removesuffix(".__init__")] = ast.parse(path.read_text("utf-8"))
    return trees


MODULES = parse_modules()


def imported_names(tree):
    """The full name of all that a module imports, also inside functions and under TYPE_CHECKING."""
    for statement in ast.walk(tree):
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            assert not statement.level, "imports are absolute"
            yield from (f"{statement.module}.{alias.name}" for alias in statement.names)


def top_level(name):
    return name.partition(".")[0]


def import_graph(modules):
    """A directed graph with an edge from each module to each module of the package that it imports."""
    graph = nx.DiGraph()
    for importer, tree in modules.items():
        for name in imported_names(tree):
            if top_level(name) == "nx_spmap":
                name = name.removeprefix("nx_spmap.")
                graph.add_edge(importer, name if name in modules else name.rpartition(".")[0])
    return graph


def may_import(importer, imported):
    own = top_level(importer)
    other = top_level(imported)
    earlier = SUBPACKAGES[: SUBPACKAGES.index(own)]
    if other == "_layouts" and other in earlier:
        return any(own == user and imported.startswith(layout) for user, layout in LAYOUT_IMPORTS_ALLOWED)
    return other == own or other in earlier


def test_a_subpackage_imports_only_those_before_it():
    assert [edge for edge in import_graph(MODULES).edges if not may_import(*edge)] == []


def test_no_modules_import_each_other():
    assert next(nx.simple_cycles(import_graph(MODULES)), None) is None


def test_the_import_graph_sees_every_form_of_import():
    sources = {
        "_a.one": "from nx_spmap._a.two import name",
        "_a.two": "def function():\n    from nx_spmap._a import three",
        "_a.three": "if TYPE_CHECKING:\n    import nx_spmap._a.one, numpy",
    }
    graph = import_graph({name: ast.parse(source) for name, source in sources.items()})
    assert set(graph.edges) == {("_a.one", "_a.two"), ("_a.two", "_a.three"), ("_a.three", "_a.one")}


@pytest.mark.parametrize(
    ("library", "subpackages"),
    [
        ("numba", {"_runtime"}),
        ("sklearn", {"_estimator"}),
        ("pandas", {"_summaries"}),
        ("networkx", {"_inputs", "_tables", "_spins", "_communities", "_summaries"}),  # the rest hand back graphs
        ("matplotlib", {"_inputs", "_pictures", "_explorer"}),  # the first reads the names of colours
    ],
)
def test_a_library_stays_in_its_subpackages(library, subpackages):
    users = [name for name, tree in MODULES.items() if library in map(top_level, imported_names(tree))]
    assert [name for name in users if top_level(name) not in subpackages] == []


def test_no_public_function_is_called_within_the_package():
    public_functions = {name for name in nx_spmap.__all__ if name.islower()}
    for name, tree in MODULES.items():
        calls = [node.func for node in ast.walk(tree) if isinstance(node, ast.Call)]
        called = {function.id for function in calls if isinstance(function, ast.Name)}
        assert not called & public_functions, name
