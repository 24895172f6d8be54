"""Each recipe stands alone and gives the right result; so do the examples that read a user's files."""

import re
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from drawn import draw_anew, node_colors, planted_hierarchy
from scipy import sparse
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import KNeighborsClassifier

import nx_spmap

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT / "examples")


def recipe(title):
    section, names = (ROOT / "docs" / "recipes.md").read_text("utf-8").split(f"## {title}")[1], {}
    exec(re.search(r"```python\n(.*?)```", section, re.DOTALL)[1], names)
    return SimpleNamespace(**names)


def test_coming_from_spring_layout():
    made = recipe("Coming from")
    assert list(made.pos) == list(nx.spring_layout(made.G, iterations=1))


def test_from_embeddings():
    made = recipe("From a table")
    digits = made.load_digits().target
    assert KNeighborsClassifier(10).fit(made.xy, digits).score(made.xy, digits) > 0.93


def test_from_scanpy():
    scanpy = pytest.importorskip("scanpy", reason="scanpy is not installed: python -m pip install scanpy")
    cells, kinds = make_blobs(300, 20, random_state=0)
    cells[7] = 40
    cells += 20  # like counts, they are positive
    adata = scanpy.AnnData(cells, obs=pd.DataFrame({"spmap_level_7": "stale"}, index=[f"c{n}" for n in range(300)]))
    scanpy.pp.neighbors(adata)
    hierarchy = recipe("From scanpy").add_map(adata)

    assert KNeighborsClassifier(10).fit(adata.obsm["X_spmap"], kinds).score(adata.obsm["X_spmap"], kinds) > 0.99
    assert adjusted_rand_score(adata.obs["spmap"].cat.codes, kinds) > 0.95
    assert adata.obs["noise_score"].idxmax() == "c7"
    assert pd.isna(adata.obs.loc["c7", "spmap"])
    assert "spmap_level_7" not in adata.obs

    panels = scanpy.pl.embedding(adata, basis="spmap", color=["spmap", "spmap_level_0", "noise_score"], show=False)
    for panel in panels:
        drawn = np.asarray(panel.collections[0].get_offsets())
        np.testing.assert_allclose(np.sort(drawn, axis=0), np.sort(adata.obsm["X_spmap"], axis=0))
    assert [text.get_text() for text in panels[0].get_legend().get_texts()] == ["0", "1", "2", "NA"]
    scanpy.tl.rank_genes_groups(adata, "spmap")
    assert adata.uns["rank_genes_groups"]["names"].dtype.names == ("0", "1", "2")
    adata.write_h5ad("cells.h5ad")
    saved = scanpy.read_h5ad("cells.h5ad")
    assert saved.obs["spmap"].equals(adata.obs["spmap"])
    assert saved.uns["spmap"]["size"].to_dict() == adata.obs["spmap"].value_counts().to_dict()
    assert saved.uns["spmap"]["support"].equals(adata.uns["spmap"]["support"])

    markers = recipe("Marker genes").marker_genes(saved, hierarchy)
    for label, genes in markers.items():
        assert adata.uns["rank_genes_groups"]["names"][label][0] in genes
    scanpy.pl.dotplot(saved, markers, "spmap", show=False)


def test_marker_genes_are_the_raised_ones():
    random = np.random.default_rng(0)
    kinds = np.arange(300) % 3
    rates = np.full((3, 200), 0.3)
    rates[[0, 0, 1, 1, 2, 2], np.arange(6)] = 4
    rates[1:, 6] = 4  # the first kind lacks this gene
    adata = SimpleNamespace(X=sparse.csr_matrix(random.poisson(rates[kinds])), var_names=[f"g{n}" for n in range(200)])
    markers = recipe("Marker genes").marker_genes(adata, planted_hierarchy([kinds], level=0))
    assert [sorted(markers[label][:2]) for label in "012"] == [["g0", "g1"], ["g2", "g3"], ["g4", "g5"]]
    assert "g6" not in markers["0"]


def test_from_bertopic():
    pytest.importorskip("bertopic", reason="BERTopic is not installed: python -m pip install bertopic")
    vectors, kinds = make_blobs(320, 30, random_state=0)
    vectors[:10] = np.random.default_rng(0).normal(size=(10, 30))
    vectors[-1] = -vectors[-1]
    words = ["apples", "boats", "coins"]
    texts = ["off topic"] * 10 + [f"about {words[kind]}" for kind in kinds[10:]]
    topic_model, positions = recipe("From BERTopic").fit_topics(texts[:300], vectors[:300])

    assert positions.shape == (300, 2)
    assert topic_model.topics_[:10] == [-1] * 10
    topics, _ = topic_model.transform(texts[300:], vectors[300:])
    assert [topic_model.get_topic(topic)[0][0] for topic in topics[:-1]] == [words[kind] for kind in kinds[300:-1]]
    assert topics[-1] == -1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_from_a_csv_file_as_a_spreadsheet_saves_it(encoding):
    Path("saved.csv").write_bytes("Source;Target;Weight\r\n007;7;2\r\nNA; Zoë ;1.5\r\n;;\r\n".encode(encoding))
    G = recipe("From an edge list").read_edges("saved.csv")
    assert list(G.edges(data="weight")) == [("007", "7", "2"), ("NA", "Zoë", "1.5")]


def test_a_file_with_semicolons_may_have_decimal_commas():
    Path("saved.csv").write_text("source;target;weight\nDoe, J;Bo;2,5\nBo;Cy;1.5\n")
    G = recipe("From an edge list").read_edges("saved.csv")
    assert list(G.edges(data="weight")) == [("Doe, J", "Bo", "2.5"), ("Bo", "Cy", "1.5")]
    assert list(nx_spmap.agent_layout(G)) == ["Doe, J", "Bo", "Cy"]


@pytest.mark.parametrize(
    "text",
    [
        "source,target\nAda,Bo\nBo,Cy\n",
        "source,target\nAda,Bo,\nBo,Cy,\n",
        "Friends, 2024\n\nsource|target\nAda|Bo\nsource|target\nBo|Cy\x1a",
        'note\ttarget\tsource\r"a,\rb"\tBo\tAda\r\tCy\tBo',
    ],
)
def test_an_edge_list_keeps_its_columns_however_it_is_laid_out(text):
    Path("saved.csv").write_bytes(text.encode())
    assert list(recipe("From an edge list").read_edges("saved.csv").edges()) == [("Ada", "Bo"), ("Bo", "Cy")]


def test_a_name_is_one_node_however_its_accent_is_encoded():
    Path("saved.csv").write_text("source,target\nAda,Zo\u00eb\nZoe\u0308,Cy\n", "utf-8")
    assert list(recipe("From an edge list").read_edges("saved.csv")) == ["Ada", "Zo\u00eb", "Cy"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target\nAda,Bo,3\nBo,Cy,1\n", "line 2 has 3 cells, and the header 2"),
        ("source,target,weight\nAda,Bo,3\nBo,Cy,1,5\n", "line 3 has 4 cells"),
        ("source,target\nAda,Bo\nCy\n", "line 3 lacks"),
        ('source,target\nAda,"Bo\nBo,Cy\n', "never closed.*Ada"),
        ("source,target,Target\nAda,Bo,Cy\n", "twice"),
        ("Ada,Bo\n", "names the columns"),
    ],
)
def test_an_edge_list_that_does_not_fit_its_header_is_refused(text, message):
    Path("saved.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        recipe("From an edge list").read_edges("saved.csv")


def test_gephi_gets_the_positions_colours_and_communities():
    made = recipe("To igraph")
    saved = nx.read_gexf("map.gexf")
    colors = node_colors(draw_anew(made.G, made.pos, color=made.hierarchy), made.pos.values())
    assert [label for _, label in saved.nodes(data="community")] == made.hierarchy.labels.tolist()
    for (node, viz), color in zip(saved.nodes(data="viz"), colors, strict=True):
        assert [viz["position"][axis] for axis in "xy"] == made.pos[node].tolist()
        assert [viz["color"][channel] for channel in "rgb"] == pytest.approx(255 * color[:3], abs=0.51)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    ["name,a,b\nZoë,1,2.5\nBo,3,4\nCy,,1\n", "Title\r\n\r\n;a;b\r\n0;1; 2.5\r\n;;\r\n1;3;4", "a\tb\r1\t2.5\r3\t4\r"],
)
def test_the_examples_read_a_table_however_it_is_saved(text, encoding):
    Path("table.csv").write_bytes(text.encode(encoding))
    table = runpy.run_module("files")["read_numbers"]("table.csv")
    assert table.to_dict("list") == {"a": [1, 3], "b": [2.5, 4]}


@pytest.mark.parametrize("text", ["a;b\n1;2,500\n3;4", "a\tb\n1\t2,5\n3\t0,4E+01", 'a,b\n1,"2,5"\n3,4'])
def test_the_examples_read_decimal_commas(text):
    Path("table.csv").write_text(text)
    assert runpy.run_module("files")["read_numbers"]("table.csv").to_dict("list") == {"a": [1, 3], "b": [2.5, 4]}


def test_the_examples_leave_out_a_row_of_totals():
    Path("table.csv").write_text("name,a\nx,1\ny,2\nz,4\nTotal,7\n")
    assert runpy.run_module("files")["read_numbers"]("table.csv")["a"].tolist() == [1, 2, 4]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a;b\n1;2,5\n1.234;4,5", "line 2.*'2,5'"),
        (b"a\tb\n1\t2,500\n3\t4", "line 2.*'2,500'"),
        (b"a,b\nZo\xeb,1", "line 2.*UTF-8"),
        (b"1,2\n3,4", "names"),
        (b"", "empty"),
    ],
)
def test_the_examples_name_what_they_cannot_read(content, message):
    Path("table.csv").write_bytes(content)
    with pytest.raises(SystemExit, match=message):
        runpy.run_module("files")["read_numbers"]("table.csv")


def run_texts(monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", ["texts", *arguments])
    made = SimpleNamespace(**runpy.run_path(str(ROOT / "examples" / "texts.py"), run_name="__main__"))
    assert Path("texts.png").stat().st_size > 3000
    return made


def test_the_texts_example_takes_a_users_texts_and_embeddings(monkeypatch, capsys):
    vectors, kinds = make_blobs(300, 30, random_state=0)
    vectors[:10] = np.random.default_rng(0).normal(size=(10, 30))
    texts = ["off topic"] * 10 + [["apples", "boats", "coins"][kind] for kind in kinds[10:]]
    np.save("vectors.npy", vectors)
    Path("texts.txt").write_text("\n".join(texts), "utf-16")
    made = run_texts(monkeypatch, "--data=texts.txt", "--embeddings=vectors.npy")
    assert sorted(made.strays) == list(range(10))
    assert sorted(text.get_text() for text in made.ax.texts) == ["apples", "boats", "coins"]
    assert capsys.readouterr().out.count("off topic") == 10


def test_the_texts_example_finds_its_planted_strays_with_the_model(monkeypatch):
    try:
        made = run_texts(monkeypatch, "--small")
    except SystemExit as stop:
        if "the model cannot be had" not in str(stop):
            raise
        pytest.skip(str(stop))
    planted = {row for row, topic in enumerate(made.topics) if topic is None}
    assert len(planted ^ set(made.strays)) <= 0.2 * len(planted)
    assert all(len({made.topics[row] for row in group} - {None}) == 1 for group in made.groups)
