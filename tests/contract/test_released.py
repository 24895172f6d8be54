"""A program written against a released version keeps working. `released.txt` only ever grows."""

import ast
import inspect
from pathlib import Path

import pytest

import nx_spmap

LINES = Path(__file__).with_name("released.txt").read_text("utf-8").splitlines()
RELEASED = {stub.name: stub.args for stub in (ast.parse(f"def {line}: ...").body[0] for line in LINES)}
TUNED = {"detail", "iterations", "sweeps"}  # their defaults may follow the method


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_call_still_binds_and_means_the_same(name):
    old, now = RELEASED[name], inspect.signature(getattr(nx_spmap, name))
    assert name in nx_spmap.__all__
    positional = [argument.arg for argument in old.args]
    assert now.bind_partial(*positional).arguments == dict(zip(positional, positional, strict=True))
    defaults = [None] * (len(positional) - len(old.defaults)) + old.defaults + old.kw_defaults
    arguments = dict(zip(positional + [argument.arg for argument in old.kwonlyargs], defaults, strict=True))
    now.bind(**arguments)
    now.bind(**{argument: 0 for argument, default in arguments.items() if default is None})
    kept = {argument: default for argument, default in arguments.items() if default and argument not in TUNED}
    assert {argument: now.parameters[argument].default for argument in kept} == {
        argument: ast.literal_eval(default) for argument, default in kept.items()
    }
