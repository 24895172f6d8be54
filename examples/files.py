"""Read the user's files for the examples. A file that cannot be read ends the script with the cause."""

import codecs
import csv
import io
import re
import sys
from pathlib import Path

import numpy as np

BYTE_ORDER_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
MISSING_CELLS = ["", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "#N/A"]
DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+([eE][+-]?\d+)?")
THOUSANDS_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def read_text(path):
    """The text in UTF-8, or in whatever a byte-order mark declares, with every kind of line end as a newline."""
    try:
        raw = Path(path).read_bytes()
        declared = [name for mark, name in BYTE_ORDER_MARKS.items() if raw.startswith(mark)]
        text = raw.decode(declared[0] if declared else "utf-8-sig")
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
    cells = cells.mask(cells.isin(MISSING_CELLS))
    numbers = cells.apply(pd.to_numeric, errors="coerce")

    # A column is meant as numbers if most of its cells are numbers, however they are written.
    is_meant_as_number = numbers.notna() | cells.map(lambda cell: _looks_like_a_number(str(cell)))
    is_numeric_column = is_meant_as_number.sum() > cells.notna().sum() / 2
    is_unreadable = (cells.notna() & numbers.isna()).loc[:, is_numeric_column].stack()
    if is_unreadable.any():
        line, column = is_unreadable.idxmax()
        sys.exit(
            f"line {line} of {path} has {cells.loc[line, column]!r} in column {column!r}, which is not a plain "
            "number; write numbers with one decimal mark throughout, and with no unit or mark for thousands"
        )

    numbers = numbers.loc[:, is_numeric_column]
    table = numbers.dropna()
    if table.empty:
        sys.exit(f"{path} has no complete row of numbers")
    print(f"columns {list(table)!a}; left out {len(cells) - len(table)} rows with empty cells")
    ends_with_totals = len(table) > 3 and np.allclose(numbers.iloc[:-1].sum(), table.iloc[-1], atol=0)
    if ends_with_totals:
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
    """A frame of trimmed text, indexed by line number. Rows above the header, such as a title, are passed over."""
    import pandas as pd

    delimiter, rows = _split_into_rows(read_text(path))
    if not rows:
        sys.exit(f"{path} is empty")

    # The header is the first row that is more than half as full as the typical one.
    filled_counts = {line: sum(map(bool, cells)) for line, cells in rows.items()}
    typical_count = np.median(list(filled_counts.values()))
    header_line = next(line for line, count in filled_counts.items() if count > typical_count / 2)
    header = rows[header_line]

    body = {}
    for line, cells in rows.items():
        if line <= header_line:
            continue
        if any(cells[len(header) :]):
            sys.exit(f"line {line} of {path} has {len(cells)} cells, and the header {len(header)}")
        padded = cells + [""] * len(header)
        body[line] = padded[: len(header)]

    counts_the_columns = header == [str(place) for place in range(len(header))]
    if all(map(_looks_like_a_number, header)) and not counts_the_columns:
        sys.exit(f"{path} starts with a row of numbers; put a row of column names above it")
    names = [name if header.index(name) == place else f"{name}.{place}" for place, name in enumerate(header)]
    table = pd.DataFrame(list(body.values()), index=list(body), columns=names, dtype=object)
    table = table.drop(columns="", errors="ignore")  # an unnamed column numbers the rows
    if _has_decimal_commas(table.to_numpy().ravel(), delimiter):
        return table.map(lambda cell: cell.replace(",", ".") if DECIMAL_COMMA.fullmatch(cell) else cell)
    return table


def _has_decimal_commas(cells, delimiter):
    """Spreadsheets that write decimal commas put semicolons between the cells. Elsewhere, 1,234 may be thousands."""
    numbers = list(filter(_looks_like_a_number, cells))
    if any("." in number for number in numbers):
        return False
    with_comma = filter(DECIMAL_COMMA.fullmatch, numbers)
    return delimiter == ";" or not all(map(THOUSANDS_COMMA.fullmatch, with_comma))


def _split_into_rows(text):
    """The first delimiter that splits all the later lines, and the cells of each line that is not empty."""
    for delimiter in "\t;|,":
        rows = _rows_under(text, delimiter)
        later_rows = list(rows.values())[len(rows) // 2 :]
        if later_rows and min(map(len, later_rows)) > 1:
            return delimiter, rows
    return "\t", _rows_under(text, "\t")


def _rows_under(text, delimiter):
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = {}
    for row in reader:
        cells = [cell.strip() for cell in row]
        if any(cells):
            rows[reader.line_num] = cells
    return rows


def _looks_like_a_number(cell):
    """Whether the cell is digits, with at most a sign, a currency and marks for decimals or thousands."""
    digits = cell.strip("+-\N{MINUS SIGN}()%$€£ \N{NO-BREAK SPACE}")
    has_only_number_marks = all(mark.isdigit() or mark.isspace() or mark in ".,'" for mark in digits)
    return digits[:1].isdigit() and digits.count(".") < 2 and has_only_number_marks
