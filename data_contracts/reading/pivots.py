"""Pivot tables in outline form, which write a label on the first of its rows only."""

import re
from collections.abc import MutableMapping

import numpy as np

from data_contracts.reading.cells import Cells
from data_contracts.reading.header import Header
from data_contracts.reading.tally import Tally
from data_contracts.reading.vocabulary import TOTAL

_SUM_OF = re.compile(r"(?i)(?:sum of|summe von|som van|somme de|suma de) ")
_LABELS = ("sku", "task", "location", "date", "year", "month", "week")


def fill_labels(header: Header, columns: MutableMapping[int, Cells], tally: Tally) -> None:
    """Repeat the outer labels. Elsewhere than in a pivot table, a blank label stays a fault."""
    places = sorted(place for name, place in header.columns.items() if name in _LABELS)
    if len(places) < 2 or not any(columns[place].empty.any() for place in places[:-1]):
        return
    is_pivot = any(_SUM_OF.match(cell) for row in header.grid.head[: header.start] for cell in row)
    innermost = ~columns[places[-1]].empty
    for place in places[:-1]:
        cells = columns[place].distinct()
        subtotals = cells.matching(f".+ (?:{TOTAL})|(?:{TOTAL}) .+") & ~cells.matching(TOTAL)
        repeats = (np.diff(cells.codes) == 0) & ~cells.empty[1:]
        gaps = cells.empty & innermost
        if (is_pivot or (subtotals & ~innermost).any()) and gaps.any() and not repeats.any():
            rows = np.arange(len(cells))
            above = np.maximum.accumulate(np.where(cells.empty, 0, rows))
            columns[place] = cells.take(np.where(gaps, above, rows))
            tally.layout[header.headings[place]] = "repeated downwards, as in a pivot table"
