"""The stored results as the tables of the site's Evidence pages."""

from pathlib import Path

import numpy as np
import pandas as pd
from IPython.display import HTML


def stored(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).parent / "results" / f"{name}.csv")


def with_error(value: float, error: float) -> str:
    """A figure down to the first digit of its Monte Carlo error, or the second if that is a 1."""
    if not error > 0:
        return f"{value:.3g}"
    digits = max(int(-np.floor(np.log10(error / 2))), 0)
    return f"{value:.{digits}f}\N{NO-BREAK SPACE}±\N{NO-BREAK SPACE}{error:.{digits}f}"


def with_errors(table: pd.DataFrame, column: str) -> pd.Series:
    """A column beside its Monte Carlo errors, which are in the column of the same name with `_mc`."""
    cells = map(with_error, table[column], table[f"{column}_mc"])
    return pd.Series(list(cells), table.index).where(table[column].notna())


def show(table: pd.DataFrame, index: bool = True) -> HTML:
    return HTML(
        table.rename_axis(columns=[None] * table.columns.nlevels).to_html(
            index=index, na_rep="", border=0, index_names=False
        )
    )
