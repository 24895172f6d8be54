"""The shape of the package: which room may import which, and what stays public."""

import ast

import pytest
from processes import PACKAGE

import nx_spmap

# A room may import the rooms above it, except that those that show or judge a map do without the layouts.
ROOMS = [
    *("_runtime", "_graphs", "_geometry", "_inputs", "_tables", "_spins"),
    *("_structure", "_layouts", "_quality", "_pictures", "_explorer"),
]
EXCEPTIONS = {("_explorer", "_layouts.agents")}  # a page without positions draws the default map
MODULES = {
    path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_text("utf-8")) for path in PACKAGE.glob("_*/**/*.py")
}


def imports(tree):
    for statement in ast.walk(tree):
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            assert not statement.level, "imports are absolute"
            yield from (f"{statement.module}.{alias.name}" for alias in statement.names)


def may_import(room, target):
    other = target.partition(".")[0]
    if other == "_layouts" and ROOMS.index(room) > ROOMS.index(other):
        return any(room == importer and target.startswith(stage) for importer, stage in EXCEPTIONS)
    return other in ROOMS[: ROOMS.index(room) + 1]


def test_imports_point_only_up_the_list_of_rooms():
    wrong = [
        (name, target)
        for name, tree in MODULES.items()
        for target in imports(tree)
        if target.startswith("nx_spmap") and not may_import(name.partition("/")[0], target.removeprefix("nx_spmap."))
    ]
    assert wrong == []


@pytest.mark.parametrize(
    ("library", "rooms"),
    [
        ("numba", {"_runtime"}),
        ("networkx", {"_inputs", "_tables", "_spins", "_structure"}),  # all but the first hand back graphs or edges
        ("matplotlib", {"_inputs", "_pictures", "_explorer"}),  # the first reads the names of colours
    ],
)
def test_a_library_stays_in_its_rooms(library, rooms):
    users = {name for name, tree in MODULES.items() for target in imports(tree) if target.split(".")[0] == library}
    assert [name for name in users if name.partition("/")[0] not in rooms] == []


def test_no_public_function_is_called_within_the_package():
    public = {name for name in nx_spmap.__all__ if name.islower()}
    calls = [
        (name, call.func.id)
        for name, tree in MODULES.items()
        for call in ast.walk(tree)
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) and call.func.id in public
    ]
    assert calls == []
