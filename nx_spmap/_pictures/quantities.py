"""Colour nodes along a colormap by a quantity: numbers, dates or durations."""

import datetime
from decimal import Decimal
from numbers import Real
from typing import Any, Literal, NamedTuple

import numpy as np

from nx_spmap._inputs.kinds import is_instance
from nx_spmap._pictures.palette import GREY
from nx_spmap._pictures.sizes import describe_amount
from nx_spmap._runtime.checks import check_number
from nx_spmap._runtime.types import Floats

Kind = Literal["number", "date", "duration"]

_SECONDS_IN = {"days": 86400, "hours": 3600, "minutes": 60, "seconds": 1, "milliseconds": 1e-3, "microseconds": 1e-6}
# matplotlib shows the years 1 to 9999. The days to spare are for time zones and rounding.
_SHOWN_DATES = np.array(["0001-01-03", "9999-12-29"], dtype="datetime64[us]")
_FEWEST_UNITS = 3  # durations are told in the largest unit of which the longest has so many


class Quantity(NamedTuple):
    kind: Kind
    values: list[Any]  # each node's, as it was given
    scale: Any  # matplotlib's mappable. Dates are on it as matplotlib's day numbers, and durations in `unit`
    unit: str
    time_zone: Any
    title: str

    @property
    def title_with_unit(self) -> str:
        return f"{self.title} ({self.unit})" if self.title and self.unit else self.title or self.unit

    def limits(self) -> list[Any]:
        """What the two ends of the colormap stand for."""
        return [self._stated(limit) for limit in self.scale.get_clim()]

    def examples(self) -> dict[str, Any]:
        """The RGBA at the two ends of the colormap and in its middle, under the text of what each stands for."""
        low, high = self.scale.get_clim()
        describe = self._stated if self.kind == "date" else describe_amount
        return {describe(amount): self.scale.to_rgba(amount) for amount in (low, low / 2 + high / 2, high)}

    def _stated(self, amount: float) -> Any:
        """A number, or the text of a date. That is cut to the day, if the limits are days apart."""
        from matplotlib.dates import num2date

        if self.kind != "date":
            return float(amount)
        pattern = "%Y-%m-%d" if np.ptp(self.scale.get_clim()) >= _FEWEST_UNITS else "%Y-%m-%d %H:%M:%S"
        return num2date(amount, self.time_zone).strftime(pattern)

    def colors(self) -> Floats:
        amounts = _as_amounts(self.values, self.kind, self.unit)
        return np.where(np.isnan(amounts)[:, None], GREY, self.scale.to_rgba(amounts))


def kind_of(value: Any) -> Kind | None:
    """What kind of quantity a value could be."""
    if isinstance(value, datetime.timedelta | np.timedelta64):  # first, since numpy counts these as integers
        return "duration"
    if isinstance(value, datetime.date | np.datetime64) or is_instance(value, "pandas", "Period"):
        return "date"
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return "number"
    return None


def read_quantity(values: list[Any], kind: Kind, title: str, cmap: Any, vmin: Any, vmax: Any) -> Quantity:
    """The colormap runs from `vmin` to `vmax`, and by default over the range of the values."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    unit = _choose_unit(values) if kind == "duration" else ""
    amounts = _as_amounts(values, kind, unit)
    known = amounts[~np.isnan(amounts)]
    time_zone = next((getattr(value, "tzinfo", None) for value in values if value is not None), None)

    low = known.min() if vmin is None else _read_limit("vmin", vmin, kind, unit)
    high = known.max() if vmax is None else _read_limit("vmax", vmax, kind, unit)
    if low > high:
        if vmin is not None and vmax is not None:
            raise ValueError(f"vmin must not be above vmax; got {vmin!r} and {vmax!r}")
        # The one limit lies beyond all the values, so all take the colour of that end.
        low, high = (low, 2 * low - high) if vmax is None else (2 * high - low, high)
    if kind == "date":
        low, high = np.clip([low, high], *_as_amounts(list(_SHOWN_DATES), kind, unit))
        if low == high:
            high += 1  # matplotlib would widen the bar by a tenth of the time since 1970
    scale = ScalarMappable(Normalize(low, high), "viridis" if cmap is None else cmap)
    return Quantity(kind, values, scale, unit, time_zone, title)


def _read_limit(name: str, limit: Any, kind: Kind, unit: str) -> float:
    value = limit
    if kind == "date" and isinstance(limit, str):
        try:
            value = np.datetime64(limit)
        except ValueError:
            raise ValueError(f"{name} must be a date, such as '2024-12-31'; got {limit!r}") from None
    if kind_of(value) != kind:
        raise TypeError(f"{name} must be a {kind}, as the values of color are; got {limit!r}")
    return check_number(name, _as_amounts([value], kind, unit)[0])


def _choose_unit(durations: list[Any]) -> str:
    longest = np.nanmax(np.abs(_as_amounts(durations, "duration", "seconds")))
    return next((unit for unit, seconds in _SECONDS_IN.items() if longest >= _FEWEST_UNITS * seconds), "microseconds")


def _as_amounts(values: list[Any], kind: Kind, unit: str) -> Floats:
    """Floats, with NaN for None."""
    if kind == "number":
        return np.array(values, dtype=np.float64)
    if kind == "duration":
        seconds = [None if value is None else _in_seconds(value) for value in values]
        return np.array(seconds, dtype=np.float64) / _SECONDS_IN[unit]

    from matplotlib.dates import date2num

    moments = [None if value is None else _in_utc(value) for value in values]
    return date2num(np.clip(np.array(moments, dtype="datetime64[us]"), *_SHOWN_DATES))


def _in_seconds(duration: Any) -> float:
    if isinstance(duration, datetime.timedelta):
        return duration.total_seconds()
    # Months and years have no fixed length, so numpy converts them only when told to.
    if np.datetime_data(duration.dtype)[0] in ("M", "Y"):
        duration = duration.astype("timedelta64[s]")
    return duration / np.timedelta64(1, "s")


def _in_utc(moment: Any) -> Any:
    """A moment without a time zone, which numpy does not know."""
    if is_instance(moment, "pandas", "Period"):
        return moment.start_time
    if getattr(moment, "tzinfo", None) is not None:
        return np.datetime64(moment.replace(tzinfo=None), "us") - np.timedelta64(moment.utcoffset())
    return moment
