"""`SuperparamagneticMap`. This is the only module that needs scikit-learn."""

from typing import Any, Self

from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from nx_spmap._estimator.conventions import check_random_state, has_unusual_names, table_to_fit, table_to_place
from nx_spmap._estimator.model import MapSettings, Placement, fit_model
from nx_spmap._estimator.storing import FORMAT_VERSION, model_from_state, model_state
from nx_spmap._inputs.points import Metric
from nx_spmap._noise.scores import check_strictness
from nx_spmap._runtime.checks import check_count, check_number
from nx_spmap._runtime.progress import Progress
from nx_spmap._runtime.threads import Workers
from nx_spmap._runtime.types import Floats, GraphLike, Indices, Seed


class SuperparamagneticMap(ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin, BaseEstimator):
    """A scikit-learn estimator that gives a table's map, communities and noise scores from one fit.

    It runs the stages of `coupling_graph`, `community_hierarchy` and `agent_layout`, and can then place new rows on
    the finished map. It needs scikit-learn, from the extra "sklearn".

    Parameters
    ----------
    n_components : {1, 2, 3}
        The dimension of the map. The communities do not depend on it.
    n_clusters : int, optional
        Give `labels_` exactly so many communities, noise aside, as `n_communities` of `superparamagnetic_communities`
        does. The map and `hierarchy_` do not depend on it.
    n_neighbors : int
        The number of neighbours of each row, which is `k` in `coupling_graph`. It is capped at the other rows.
    metric : str or function
        As in `distance_matrix`; "gower" reads categories, dates and missing cells.
        With "precomputed", `fit` takes distances in any form that `coupling_graph` does, and
        `transform` and `predict` take the distances from each new item to all fitted ones, dense or sparse.
    detail : float
        From 0, which keeps the overall shape and long distances, to 1, which keeps each row's neighbours.
    strictness : float
        As in `noise_scores`. Higher values call more rows noise, in `fit` and in `predict`.
    random_state : int, RandomState or Generator, optional
    n_jobs : int, optional
        Threads; by default all that the process may use. No result depends on it.

    Attributes
    ----------
    embedding_ : array of float, (rows, n_components)
        The map, centred and scaled to lie within -1 and 1. Equal rows share one spot.
    labels_ : array of int
        Each row's community, from 0 for the largest, at the default level or among `n_clusters`. Noise is -1.
    probabilities_ : array of float
        From 0 to 1, how firmly each row belongs to its community, as `CommunityHierarchy.confidence` defines it.
        It is 0 for noise.
    noise_scores_ : array of float
        From 0 to 1. A row is noise if its score is above 0.5.
    hierarchy_ : CommunityHierarchy
        All the levels. Its nodes are a DataFrame's index if no label repeats, and otherwise the row numbers.
    graph_ : networkx.Graph
        The graph that `coupling_graph` gives, on the same nodes. It is built when it is first read.
    n_features_in_ : int
    feature_names_in_ : array of str
        Only if the table was a frame whose columns have names.

    See Also
    --------
    agent_layout : The map of a graph.
    community_hierarchy : The communities of a graph.

    Notes
    -----
    A fitted estimator holds a copy of the table, and so does its pickle. Later releases can open that pickle.

    Examples
    --------
    >>> import nx_spmap
    >>> from sklearn.datasets import make_blobs
    >>> X, _ = make_blobs([60, 40], centers=[[0, 0, 0], [20, 0, 0]], random_state=0)
    >>> model = nx_spmap.SuperparamagneticMap(random_state=0).fit(X)
    >>> model.embedding_.shape
    (100, 2)
    >>> model.predict([[0, 1, 0], [20, 1, 0], [0, 99, 0]]).tolist()
    [0, 1, -1]
    """

    def __init__(
        self,
        n_components: int = 2,
        *,
        n_clusters: int | None = None,
        n_neighbors: int = 10,
        metric: Metric = "euclidean",
        detail: float = 0.8,
        strictness: float = 1.0,
        random_state: Seed = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.n_clusters = n_clusters
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.detail = detail
        self.strictness = strictness
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the map, the communities and the noise scores.

        Parameters
        ----------
        X : array, list of rows, DataFrame or sparse matrix
            One row for each item.
        y : ignored

        Returns
        -------
        SuperparamagneticMap
            This estimator.
        """
        settings = MapSettings(
            dim=check_count("n_components", self.n_components, least=1, most=3),
            k=check_count("n_neighbors", self.n_neighbors),
            metric=self.metric,
            detail=check_number("detail", self.detail, least=0, most=1),
            strictness=check_strictness(self.strictness),
            n_clusters=None if self.n_clusters is None else check_count("n_clusters", self.n_clusters),
            seed=check_random_state(self.random_state),
        )
        X = table_to_fit(X, self._is_precomputed())
        with Workers(self.n_jobs) as workers, Progress("SuperparamagneticMap", 0) as bar:
            model = fit_model(X, settings, workers, bar)

        self._check_column_names(X, reset=True)
        self._model = model
        self.n_features_in_ = model.table.column_count
        # These are copies, so that a caller who edits them does not move the map under later rows.
        self.embedding_ = model.frozen_map.positions.copy()
        self.labels_ = model.labels.copy()
        self.probabilities_ = model.confidence.copy()
        self.noise_scores_ = model.hierarchy.noise_scores.copy()
        self.hierarchy_ = model.hierarchy
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Floats:
        """Fit, and return a copy of `embedding_`."""
        return self.fit(X).embedding_.copy()

    def transform(self, X: Any) -> Floats:
        """Place rows on the finished map, which does not change.

        A row lands among its nearest fitted rows, inside the community that `predict` gives. Its place does not depend
        on the other rows of `X`, and a copy of a fitted row lands on that row.

        Parameters
        ----------
        X : array, list of rows, DataFrame or sparse matrix
            Rows with the columns of the fitted table.

        Returns
        -------
        array of float, (rows, n_components)
        """
        return self._place(X).positions

    def predict(self, X: Any) -> Indices:
        """Give the community in which each row lands, or -1 for a row like nothing seen or like the fitted noise.

        Parameters
        ----------
        X : array, list of rows, DataFrame or sparse matrix
            Rows with the columns of the fitted table.

        Returns
        -------
        array of int
            Labels as in `labels_`.
        """
        return self._place(X).labels

    def score_samples(self, X: Any) -> Floats:
        """Score how ordinary each row is, by the rule that gave the fitted rows their `noise_scores_`.

        Parameters
        ----------
        X : array, list of rows, DataFrame or sparse matrix
            Rows with the columns of the fitted table.

        Returns
        -------
        array of float
            One minus the noise score, so from 0 to 1 and higher for ordinary rows. Below 0.5, `predict` gives -1.
        """
        noise_scores = self._place(X).noise_scores
        if noise_scores is None:
            raise ValueError("this SuperparamagneticMap was stored without the rule that scores rows; fit it again")
        return 1 - noise_scores

    @property
    def graph_(self) -> GraphLike:
        check_is_fitted(self)
        return self._model.graph

    def _place(self, X: Any) -> Placement:
        check_is_fitted(self)
        model = self._model
        fitted_items = model.hierarchy.nodes if model.table.metric_name == "precomputed" else None
        X = table_to_place(X, model.table.column_count, fitted_items)
        self._check_column_names(X, reset=False)
        with Workers(self.n_jobs) as workers, Progress("SuperparamagneticMap", 0) as bar:
            return model.place(X, workers, bar)

    def _check_column_names(self, X: Any, reset: bool) -> None:
        """Record or compare the names alone. scikit-learn would count a column of vectors as one feature."""
        named_table = None if has_unusual_names(X) else X
        validate_data(self, named_table, reset=reset, skip_check_array=True, ensure_2d=False)

    def _is_precomputed(self) -> bool:
        return isinstance(self.metric, str) and self.metric == "precomputed"

    @property
    def _n_features_out(self) -> int:
        """`get_feature_names_out` reads this."""
        return self.embedding_.shape[1]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self.metric == "gower"
        tags.input_tags.pairwise = self._is_precomputed()
        tags.input_tags.positive_only = self._is_precomputed()
        tags.transformer_tags.preserves_dtype = ["float64"]
        return tags

    def __getstate__(self) -> dict[str, Any]:
        state = dict(vars(self), format_version=FORMAT_VERSION)
        if "_model" in state:
            state["_model"] = model_state(self._model)
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        if state.pop("format_version") > FORMAT_VERSION:
            raise ValueError("this SuperparamagneticMap was stored by a later version of nx_spmap; upgrade to open it")
        if "_model" in state:
            state["_model"] = model_from_state(state["_model"])
            state.setdefault("probabilities_", state["_model"].confidence.copy())
        state.setdefault("n_clusters", None)  # format 1 had neither
        self.__dict__.update(state)


# Pickles then name the public place of the class, so that the private modules stay free to move.
SuperparamagneticMap.__module__ = "nx_spmap"
