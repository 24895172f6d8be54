"""Pickles hold plain arrays, open in another process, and stay readable by later releases.

`states/` has a file for each version of the formats, and none is ever rewritten. After a change of format, run this
module as a script to add the new one.
"""

import io
import pickle
from pathlib import Path

import numpy as np
import pytest
from processes import python
from scipy import sparse
from scipy.spatial.distance import cdist

import nx_spmap
from nx_spmap import SuperparamagneticMap

STATES = Path(__file__).with_name("states")


def fitted_cases():
    """For each way in which a table is kept: the fitted estimator, some new rows, and what it says of them."""
    random = np.random.default_rng(0)
    rows = random.normal(size=(46, 3)) + 9 * np.eye(3)[np.arange(46) % 2]
    rows[-1] = -20
    bits = random.random((46, 24)) < np.where(np.arange(46)[:, None] % 2 == np.arange(24) % 2, 0.8, 0.05)
    wide = sparse.hstack([sparse.csr_array(rows), sparse.csr_array((46, 60_000))]).tocsr()
    tables = {
        "euclidean": rows,
        "mahalanobis": rows,
        "jaccard": bits,
        "cosine": wide,
        "precomputed": cdist(rows, rows[:40]),
    }
    cases = []
    for metric, table in tables.items():
        model = SuperparamagneticMap(metric=metric, random_state=0).fit(table[:40])
        new = table[40:].toarray()[:, :3] if sparse.issparse(table) else table[40:]
        cases.append({"model": model, "new": new} | answers(model, new))
    return cases


def answers(model, new):
    if model.metric == "cosine":
        new = sparse.hstack([sparse.csr_array(new), sparse.csr_array((len(new), model.n_features_in_ - 3))])
    tree = model.hierarchy_.to_networkx()
    return {
        "positions": model.transform(new),
        "labels": model.predict(new),
        "levels": model.hierarchy_.levels.copy(),
        "supports": np.array([support for _, support in tree.nodes(data="support")]),
        "edges": np.array(list(model.graph_.edges(data="distance"))),
    }


@pytest.fixture(scope="module")
def cases():
    return fitted_cases()


def test_a_copy_in_a_new_process_gives_the_same_results(cases, tmp_path):
    path = tmp_path / "cases.pickle"
    path.write_bytes(pickle.dumps(cases))
    code = f"""
import pickle, runpy, numpy
answers = runpy.run_path({__file__!r})["answers"]
for case in pickle.load(open({str(path)!r}, "rb")):
    found = answers(case["model"], case["new"])
    print(all(numpy.array_equal(found[name], case[name]) for name in found))
"""
    assert python(code).split() == ["True"] * len(cases)


def test_a_pickle_names_only_numpy_and_our_public_classes(cases):
    named = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    Recorder(io.BytesIO(pickle.dumps(cases))).load()
    others = {(module, name) for module, name in named if not module.startswith("numpy")}
    assert others == {("nx_spmap", "SuperparamagneticMap"), ("nx_spmap", "CommunityHierarchy")}


@pytest.mark.parametrize("version", ["0.3.0", "0.4.0"])
def test_the_states_that_a_release_wrote_still_open(version):
    cases = pickle.loads((STATES / f"{version}.pickle").read_bytes())
    assert len(cases) == 5
    for case in cases:
        model = case["model"]
        for name, found in answers(model, case["new"]).items():
            np.testing.assert_allclose(found, case[name], atol=1e-9, err_msg=name)
        assert "40 nodes" in repr(model.hierarchy_)
        assert not model.hierarchy_.levels.flags.writeable
        continued = nx_spmap.community_hierarchy(model.graph_, previous=model.hierarchy_)
        assert continued.nodes == model.hierarchy_.nodes


def test_what_format_1_lacks_is_nan_or_an_error_and_it_can_be_stored_again():
    for case in pickle.loads((STATES / "0.3.0.pickle").read_bytes()):
        model = pickle.loads(pickle.dumps(case["model"]))
        assert np.array_equal(answers(model, case["new"])["labels"], case["labels"])
        assert model.get_params()["n_clusters"] is None
        assert np.isnan(model.probabilities_).all()
        assert np.isnan(model.hierarchy_.confidence).all()
        assert np.isnan(nx_spmap.describe_communities(model.hierarchy_)["separation"]).all()
        assert len(nx_spmap.agent_layout(model.graph_, communities=model.hierarchy_)) == 40
        with pytest.raises(ValueError, match="find it again"):
            model.hierarchy_.cut(2)
        if model.metric != "cosine":
            with pytest.raises(ValueError, match="fit it again"):
                model.score_samples(case["new"])


def test_a_state_from_a_later_release_is_refused(cases):
    model = cases[0]["model"]
    for stored in model, model.hierarchy_:
        state = stored.__getstate__()
        state["format_version"] += 1
        with pytest.raises(ValueError, match="later version of nx_spmap"):
            object.__new__(type(stored)).__setstate__(state)


def test_the_matrix_of_distances_is_not_stored():
    rows = np.random.default_rng(0).random((600, 2))
    distances = cdist(rows, rows)
    model = SuperparamagneticMap(metric="precomputed", random_state=0).fit(distances)
    assert len(pickle.dumps(model)) < distances.nbytes / 10


if __name__ == "__main__":
    with open(STATES / f"{nx_spmap.__version__}.pickle", "xb") as file:
        pickle.dump(fitted_cases(), file, protocol=4)
