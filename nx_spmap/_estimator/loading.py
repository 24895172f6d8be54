"""Import the estimator, and with it scikit-learn, only when it is asked for."""

from typing import Any


def estimator_class() -> type:
    """`SuperparamagneticMap`, or a stand-in that says what to install.

    The error waits until the class is used, so that `from nx_spmap import *` and `help(nx_spmap)` always work.
    """
    try:
        from sklearn.utils.validation import validate_data  # noqa: F401  (new in version 1.6)
    except ImportError as error:
        return _stand_in(error)
    from nx_spmap._estimator.estimator import SuperparamagneticMap

    return SuperparamagneticMap


def _stand_in(cause: ImportError) -> type:
    class SuperparamagneticMap:
        """The scikit-learn estimator. It needs scikit-learn 1.6 or later, which is not installed."""

        def __new__(cls, *args: Any, **kwargs: Any) -> Any:
            raise ImportError(
                'SuperparamagneticMap needs scikit-learn 1.6 or later, from the extra "sklearn". In a clone of '
                'nx-spmap, run: python -m pip install ".[sklearn]"; or anywhere: '
                'python -m pip install "scikit-learn>=1.6"'
            ) from cause

    return SuperparamagneticMap
