"""The examples and the code in the manual run, and every public name is documented."""

import re
import runpy
import sys
from pathlib import Path

import pytest
from public_data import data_path

import nx_spmap

ROOT = Path(__file__).resolve().parents[1]
SHARED_MODULES = {"common", "docstrings", "embedding", "files", "rivals", "tickets"}
EXAMPLES = sorted({path.stem for path in (ROOT / "examples").glob("*.py")} - SHARED_MODULES - {"texts", "topics"})
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ON_PUBLIC_DATA = {
    "backbone": "graphs/school_day1.npz",
    "iris_ecoli": "points/ecoli.npz",
    "sparse_neighbors": "points/pbmc68k_reduced.npz",
    "stocks": "points/sp500.npz",
    "triplet_survey": "matrices/material_triplets.npz",
}


@pytest.mark.parametrize(("name", "data"), [*((name, None) for name in EXAMPLES), *ON_PUBLIC_DATA.items()])
def test_an_example_saves_a_figure_and_prints_numbers(name, data, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT / "examples")
    monkeypatch.setattr(sys, "argv", [name, f"--data={data_path(data)}" if data else "--small"])
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"), run_name="__main__")
    (figure,) = tmp_path.glob(f"{name}.*")
    assert figure.stat().st_size > 3000
    assert re.search(r"\d", capsys.readouterr().out)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_code_runs_and_its_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(block, names)
    links = re.findall(r"\]\((?!http)([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("name", nx_spmap.__all__)
def test_a_public_name_has_an_example_and_a_place_in_the_manual(name):
    assert ">>>" in getattr(nx_spmap, name).__doc__
    assert any(name in page.read_text(encoding="utf-8") for page in PAGES)


def test_nothing_else_is_public():
    assert sorted(name for name in dir(nx_spmap) if not name.startswith("_")) == sorted(nx_spmap.__all__)
