"""The scikit-learn estimator, and the placing of new rows on a finished map."""
