"""The forms in which values travel to the page's script."""

import base64
import gzip
import json
from typing import Any

import numpy as np

from nx_spmap._inputs.labels import printable
from nx_spmap._runtime.types import Array, Floats, Indices

_MOST_PLAIN_BYTES = 5_000_000  # longer texts are compressed


def to_json(value: Any) -> str:
    """Without "<", no text can end the script that holds it. Half a surrogate pair becomes JSON's own escape."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return text.replace("<", "\\u003c").encode(errors="backslashreplace").decode()


def pack(values: Array, kind: str) -> dict[str, str]:
    """An array in base 64, which the script turns into a typed array."""
    little_endian = np.dtype(kind).newbyteorder("<")
    return {"packed": kind, "bytes": base64.b64encode(values.astype(little_endian).tobytes()).decode()}


def compress_if_long(texts: Any) -> Any:
    plain = to_json(texts).encode()
    if len(plain) < _MOST_PLAIN_BYTES:
        return texts
    return pack(np.frombuffer(gzip.compress(plain, 6, mtime=0), np.uint8), "uint8")


def color_numbers(colors: Floats) -> Indices:
    """RGBA rows as 0xRRGGBBAA."""
    place_values = np.array([1 << 24, 1 << 16, 1 << 8, 1], dtype=np.int64)
    return np.rint(255 * colors).astype(np.int64) @ place_values


def as_text(value: Any) -> str | None:
    """A value as the page shows it. A number keeps every digit, and a whole one has no decimal point."""
    if isinstance(value, float | np.floating):
        return str(value).removesuffix(".0")
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="auto"))
    if isinstance(value, np.timedelta64) and np.datetime_data(value.dtype)[0] == "ns":
        return str(value.astype("timedelta64[us]").item())
    return None if value is None else printable(value)
