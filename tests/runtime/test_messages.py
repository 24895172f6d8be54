import io
import sys
import warnings

import networkx as nx
import pytest
from processes import python

import nx_spmap
from nx_spmap._runtime import compiling
from nx_spmap._runtime.jit import kernel

MISNAMED = nx.Graph([(0, 1, {"Weight": 2})])


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(UserWarning) as caught:
        nx_spmap.agent_layout(MISNAMED)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_warning_to_a_closed_stream_does_not_end_the_call():
    closed = io.StringIO()
    closed.close()
    with warnings.catch_warnings(action="always"):
        warnings.showwarning = lambda message, *_: closed.write(str(message))
        assert len(nx_spmap.agent_layout(MISNAMED)) == 2


def test_the_wait_for_the_compiler_is_explained_once_in_a_terminal(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    compiling._announce_compilation.cache_clear()
    assert (kernel(lambda: 1)(), kernel(lambda: 2)()) == (1, 2)
    assert capsys.readouterr().err.count("compiling") == 1


def test_a_progress_bar_leaves_no_thread_and_does_not_fix_the_start_method_of_multiprocessing():
    code = """
import multiprocessing, sys, threading
from nx_spmap._runtime.progress import Progress
sys.stderr = sys.stdout
with Progress("label", 3, show=True) as bar:
    bar.advance()
    bar.advance()
print("|", multiprocessing.get_start_method(allow_none=True), threading.active_count())
"""
    shown, _, state = python(code).rpartition("|")
    assert "label" in shown
    assert state.split() == ["None", "1"]
