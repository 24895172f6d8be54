"""How well new rows are placed on a finished map, and how often `predict` calls a row noise.

Each table is split at random. Four fifths are mapped, and the rest are placed on that map.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from embeddings import surfaces
from scipy.stats import mode
from sklearn.datasets import load_digits
from sklearn.neighbors import NearestNeighbors

from nx_spmap import SuperparamagneticMap

K = 10


def ours(table, metric):
    """Each method returns its map, and the function that places new rows on it."""
    model = SuperparamagneticMap(metric=metric, random_state=0)
    return model.fit_transform(table), model.transform


def umap(table, metric):
    from umap import UMAP

    model = UMAP(metric=metric, compatibility_layout=False)
    return model.fit_transform(table), model.transform


def tsne(table, metric):
    from openTSNE import TSNE

    metric = "cosine" if metric == "jaccard" else metric  # the nearest that it searches quickly
    model = TSNE(metric=metric, n_jobs=-1, random_state=0).fit(table.astype(np.float32))
    model -= (model.max(axis=0) + model.min(axis=0)) / 2  # or `transform` would do it, and shift the map
    return np.array(model), lambda rows: np.array(model.transform(rows.astype(np.float32)))


METHODS = {"ours": ours, "umap": umap, "tsne": tsne}


def nearest(rows, queries, metric="euclidean"):
    return NearestNeighbors(n_neighbors=K, metric=metric).fit(rows).kneighbors(queries, return_distance=False)


def placing_scores(method, table, classes, metric):
    """Recall, accuracy and drift, as the manual's page on the estimator defines them."""
    new, old = np.split(np.random.default_rng(0).permutation(len(table)), [len(table) // 5])
    positions, place = method(table[old], metric)
    placed = place(table[new])
    in_table = nearest(table[old], table[new], metric)
    on_map = nearest(positions, placed)
    recall = (in_table[:, :, None] == on_map[:, None]).any(axis=2).mean()
    accuracy = np.mean(mode(classes[old][on_map], axis=1).mode == classes[new])
    drift = np.abs(place(table[new[:5]]) - placed[:5]).max() / np.ptp(positions)
    return recall, accuracy, drift


def report_placing(folder, method):
    print("table", "recall", "accuracy", "drift", sep="\t")
    scores = []
    for path in sorted(folder.glob("*.npz")):
        file = np.load(path)
        metric = str(file["metric"])
        table = file["X"].astype(bool if metric == "jaccard" else np.float32)
        scores.append(placing_scores(method, table, file["labels"], metric))
        print(path.stem, *np.round(scores[-1], 3), sep="\t", flush=True)
    print("mean", *np.round(np.mean(scores, axis=0), 3), sep="\t")


def report_noise():
    digits, classes = load_digits(return_X_y=True)
    random = np.random.default_rng(0)
    model = SuperparamagneticMap(random_state=0).fit(digits[:1400])
    without_fours = SuperparamagneticMap(random_state=0).fit(digits[:1400][classes[:1400] != 4])
    predictions = {
        "the other digits": model.predict(digits[1400:]),
        "uniform junk": model.predict(random.uniform(0, 16, (500, 64))),
        "shuffled pixels": model.predict(random.permuted(digits[1400:], axis=0)),
        "fours, if none was fitted": without_fours.predict(digits[classes == 4]),
    }
    for name, labels in predictions.items():
        print(f"{name}: {np.mean(labels == -1):.1%} noise")


def report_times():
    for size in 1_000, 100_000:
        table = surfaces(size + 200, 50)
        model = SuperparamagneticMap(random_state=0, n_jobs=1).fit(table[:size])
        model.transform(table[:1])  # the first call prepares the search
        start = time.process_time()
        for row in table[size:]:
            model.transform(row[None])
        print(f"one row among {size:,} x 50: {(time.process_time() - start) / 200 * 1000:.1f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder of .npz tables, each with X, labels and metric")
    parser.add_argument("--method", choices=METHODS, default="ours")
    arguments = parser.parse_args()
    if arguments.data:
        report_placing(arguments.data, METHODS[arguments.method])
    else:
        report_noise()
        report_times()
