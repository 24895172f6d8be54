"""A program written against a released version keeps working. `released.txt` only ever grows."""

import ast
import inspect
import re
import tomllib
from pathlib import Path

import pytest

import nx_spmap

LINES = Path(__file__).with_name("released.txt").read_text("utf-8").splitlines()
STUBS = [ast.parse(f"def {line}: ...").body[0] for line in LINES]
TUNED = {"detail", "iterations", "sweeps"}  # their defaults may follow the method


@pytest.mark.parametrize("stub", STUBS, ids=lambda stub: stub.name)
def test_a_released_call_still_binds_and_means_the_same(stub):
    assert stub.name in nx_spmap.__all__
    released = stub.args
    current = inspect.signature(getattr(nx_spmap, stub.name))

    # The positional arguments keep their order.
    positional = [argument.arg for argument in released.args]
    assert current.bind_partial(*positional).arguments == {name: name for name in positional}

    # Every argument is still accepted, and no other has become required.
    names = positional + [argument.arg for argument in released.kwonlyargs]
    without_default = [None] * (len(positional) - len(released.defaults))
    defaults = dict(zip(names, without_default + released.defaults + released.kw_defaults, strict=True))
    current.bind(**defaults)
    current.bind(**{name: 0 for name in names if defaults[name] is None})

    for name, default in defaults.items():
        if default is not None and name not in TUNED:
            assert current.parameters[name].default == ast.literal_eval(default), name


def test_the_version_has_one_source():
    settings = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    assert "version" not in settings["project"]
    assert settings["tool"]["setuptools"]["dynamic"]["version"] == {"attr": "nx_spmap.__version__"}
    assert re.fullmatch(r"\d+\.\d+\.\d+", nx_spmap.__version__)
