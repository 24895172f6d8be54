"""The example that leads the gallery, with its model."""

import runpy
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def test_the_functions_of_linear_algebra_and_of_signal_processing_get_their_names(tmp_path, monkeypatch):
    pytest.importorskip("bokeh", reason="the extra 'explore' is not installed")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(EXAMPLES)
    monkeypatch.setattr(sys, "argv", ["topics", "--small"])
    try:
        runpy.run_path(str(EXAMPLES / "topics.py"), run_name="__main__")
    except SystemExit as stop:
        if "the model cannot be had" not in str(stop):
            raise
        pytest.skip(str(stop))
    names = " ".join(text.get_text() for text in plt.gca().texts)
    assert "matrix" in names
    assert "filter" in names
    assert sorted(path.name for path in tmp_path.iterdir()) == ["topics.html", "topics.png"]
