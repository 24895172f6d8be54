"""Read the user's files for the examples. A file that cannot be read ends the script with the cause."""

import codecs
import csv
import io
import sys
from pathlib import Path

import numpy as np


def read_text(path):
    """UTF-8, or whatever a byte-order mark declares, with every kind of line end as a newline."""
    try:
        raw = Path(path).read_bytes()
        marks = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
        text = raw.decode(next((name for mark, name in marks.items() if raw.startswith(mark)), "utf-8-sig"))
    except OSError as error:
        sys.exit(f"cannot read {path}: {error.strerror}")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        sys.exit(f"line {line} of {path} is not UTF-8; save the file as UTF-8")
    if "\0" in text:
        sys.exit(f"{path} is not UTF-8 text; save it as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def read_numbers(path):
    """The numeric columns of a CSV file with a header. It says which rows and columns it leaves out."""
    import pandas as pd

    cells = _read_cells(path)
    cells = cells.mask(cells.isin(["", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "#N/A"]))
    numbers = cells.apply(pd.to_numeric, errors="coerce")
    # A column with digits and no letters was meant as numbers, but for dates and times.
    meant = numbers.notna() | cells.map(lambda cell: _is_spelled_number(str(cell)))
    is_numeric = meant.sum() > cells.notna().sum() / 2
    for line, column in (cells.notna() & numbers.isna()).loc[:, is_numeric].stack().loc[lambda bad: bad].index[:1]:
        sys.exit(
            f"line {line} of {path} has {cells.loc[line, column]!r} in column {column!r}, which is not a plain "
            "number; write numbers with a decimal point, and with no unit or mark for thousands"
        )
    table = numbers.loc[:, is_numeric].dropna()
    if table.empty:
        sys.exit(f"{path} has no complete row of numbers")
    print(f"columns {list(table)!a}; left out {len(cells) - len(table)} rows with empty cells")
    if len(table) > 3 and np.allclose(numbers.loc[:, is_numeric].iloc[:-1].sum(), table.iloc[-1], atol=0):
        print(f"left out line {table.index[-1]}, which holds the totals")
        table = table.iloc[:-1]
    return table.reset_index(drop=True)


def read_arrays(path, *names):
    try:
        with np.load(path) as file:
            return [file[name] for name in names]
    except (OSError, ValueError, KeyError, TypeError, EOFError) as error:
        sys.exit(f"{path} must be a .npz file with the arrays {', '.join(names)}: {error}")


def _read_cells(path):
    """Trimmed text, indexed by line. Rows above the header, such as a title, are passed over."""
    import pandas as pd

    text = read_text(path)
    readings = ([row for row in _rows(text, mark) if any(row[1])] for mark in "\t;|,")
    rows = max(readings, key=lambda rows: min((len(cells) for _, cells in rows[len(rows) // 2 :]), default=0) > 1)
    if not rows:
        sys.exit(f"{path} is empty")
    filled = np.median([sum(map(bool, cells)) for _, cells in rows])
    (_, header), *rows = rows[next(at for at, (_, cells) in enumerate(rows) if sum(map(bool, cells)) > filled / 2) :]
    for line, cells in rows:
        if any(cells[len(header) :]):
            sys.exit(f"line {line} of {path} has {len(cells)} cells, and the header {len(header)}")
    if all(_is_spelled_number(name) for name in header) and header != [str(at) for at in range(len(header))]:
        sys.exit(f"{path} starts with a row of numbers; put a row of column names above it")
    names = [name if header.index(name) == at else f"{name}.{at}" for at, name in enumerate(header)]
    table = pd.DataFrame([(cells + [""] * len(names))[: len(names)] for _, cells in rows], dict(rows), names, object)
    return table.drop(columns="", errors="ignore")  # an unnamed column numbers the rows


def _rows(text, delimiter):
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    return [(reader.line_num, [cell.strip() for cell in row]) for row in reader]


def _is_spelled_number(cell):
    digits = cell.strip("+-\N{MINUS SIGN}()%$€£ \N{NO-BREAK SPACE}")
    return (
        digits[:1].isdigit() and digits.count(".") < 2 and all(c.isdigit() or c.isspace() or c in ".,'" for c in digits)
    )
