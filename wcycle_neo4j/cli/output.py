"""Prints results to standard output."""

from __future__ import annotations

import json
import math
import sys
from typing import TYPE_CHECKING, Any

from wcycle_neo4j.files.spreadsheet import write_csv
from wcycle_neo4j.runtime.terminal import printable

if TYPE_CHECKING:
    import pandas as pd


def print_table(table: pd.DataFrame, output_format: str) -> None:
    if output_format == "csv":
        is_shown = sys.stdout.isatty()
        write_csv(
            table.map(lambda cell: printable(cell) if isinstance(cell, str) else cell) if is_shown else table,
            sys.stdout,
        )
    elif output_format == "json":
        print_json(table.to_dict("records"))
    elif len(table.columns):
        columns = [_aligned(str(name), values) for name, values in table.items()]
        sys.stdout.writelines("  ".join(cells).rstrip() + "\n" for cells in zip(*columns, strict=True))


def print_json(value: Any) -> None:
    print(json.dumps(_without_nan(value), indent=2, default=str))


def _without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _aligned(name: str, values: pd.Series) -> list[str]:
    """No cell is ever cut short, whatever the terminal's width."""
    from rich.cells import cell_len

    cells = [printable(name), *(printable(_cell(value)) for value in values.tolist())]
    widths = [cell_len(cell) for cell in cells]
    widest, is_numeric = max(widths), values.dtype.kind in "iuf"
    pads = (" " * (widest - width) for width in widths)
    return [pad + cell if is_numeric else cell + pad for cell, pad in zip(cells, pads, strict=True)]


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"
    if isinstance(value, list):
        return ", ".join(map(_cell, value))
    return "" if value is None else str(value)
