"""Each case runs a toy module in a copy of the runtime, in new processes, as an upgrade would."""

import shutil

import pytest
from processes import PACKAGE, python

from nx_spmap._runtime.jit import kernel

CALLER = """
from typing import NamedTuple
from nx_spmap import helpers
from nx_spmap._runtime.jit import kernel
from nx_spmap.helpers import FACTOR, doubled, shifted

class Pair(NamedTuple):
    one: int
    other: int

@kernel
def by_callee(x): return doubled(x)
@kernel
def by_inlined(x): return shifted(x)
@kernel
def by_module(x): return helpers.FACTOR * x
@kernel
def by_constant(x): return FACTOR * x
@kernel
def by_field(pair): return pair.one
@kernel
def untouched(array): return array[0]
"""
HELPERS = """
from nx_spmap._runtime.jit import inlined, kernel
FACTOR = 3
@kernel
def doubled(x): return 2 * x
@inlined
def shifted(x): return x + 4
"""
ALL = """
import numpy as np
from nx_spmap.caller import *
print(by_callee(1), by_inlined(1), by_constant(1), by_field(Pair(one=6, other=7)), untouched(np.array([8])))
print(by_module(10), sum(untouched.compiled.stats.cache_hits.values()))
"""
ONE = """
from nx_spmap.caller import *
print(by_constant(1), sum(by_constant.compiled.stats.cache_hits.values()))
"""


@pytest.fixture
def toy(tmp_path):
    package = tmp_path / "nx_spmap"
    shutil.copytree(PACKAGE / "_runtime", package / "_runtime", ignore=shutil.ignore_patterns("__pycache__"))
    for name, source in {"__init__": "", "caller": CALLER, "helpers": HELPERS}.items():
        (package / f"{name}.py").write_text(source)
    return package


def run(toy, code, **environment):
    """The words that the code prints. ALL and ONE end by printing their number of cache hits."""
    isolated = {
        "NUMBA_CACHE_DIR": "",
        "NUMBA_BOUNDSCHECK": "0",
        "XDG_CACHE_HOME": str(toy.parent / "home"),
        "PYTHONDONTWRITEBYTECODE": "1",
    }
    return python(code, toy.parent, **isolated | environment).split()


def files(toy):
    return sorted(toy.parent.rglob("*.nb[ci]*"))


def test_an_upgrade_runs_the_new_code_and_leaves_no_stale_file(toy):
    assert run(toy, ALL) == ["2", "5", "3", "6", "8", "30", "0"]
    count = len(files(toy))
    (toy / "helpers.py").write_text(HELPERS.replace("2 *", "9 *").replace("+ 4", "+ 40").replace("= 3", "= 30"))
    swapped = CALLER.replace("one: int\n    other: int", "other: int\n    one: int")
    (toy / "caller.py").write_text(swapped.replace("by_callee", "renamed"))
    assert run(toy, ALL.replace("by_callee", "renamed")) == ["9", "41", "30", "6", "8", "300", "1"]
    assert len(files(toy)) == count + 1  # by_field's code is unchanged, and now has two layouts of its tuple


def test_a_closure_is_refused_since_its_key_would_miss_what_it_captures():
    factor = 2
    with pytest.raises(TypeError, match="closure"):
        kernel(lambda x: factor * x)


def test_a_damaged_file_is_a_miss_and_is_replaced(toy):
    run(toy, ONE)
    (path,) = files(toy)
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)
    assert [run(toy, ONE), run(toy, ONE)] == [["3", "0"], ["3", "1"]]


def test_settings_that_change_the_machine_code_have_their_own_files(toy):
    run(toy, ONE)
    assert run(toy, ONE, NUMBA_BOUNDSCHECK="1") == ["3", "0"]


def test_the_users_folder_stands_in_for_the_packages_and_neither_is_needed(toy):
    (toy / "__pycache__").touch()  # permissions do not stop root, so a plain file blocks the folder
    assert run(toy, ONE, XDG_CACHE_HOME=str(toy / "__pycache__")) == ["3", "0"]
    assert not files(toy)
    run(toy, ONE)
    assert [path.is_relative_to(toy.parent / "home") for path in files(toy)] == [True]


def test_a_full_disk_leaves_no_half_written_file(toy):
    pytest.importorskip("resource")
    assert run(toy, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))" + ONE) == ["3", "0"]
    assert not files(toy)


@pytest.mark.parametrize("gone", ["_reduce", "_rebuild"])
def test_a_numba_with_other_internals_costs_only_speed(toy, gone):
    if gone == "_rebuild":
        run(toy, ONE)
    assert run(toy, f"import numba; del numba.core.compiler.CompileResult.{gone}" + ONE) == ["3", "0"]
