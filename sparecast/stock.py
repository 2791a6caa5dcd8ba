"""Each planned part's share of the stock table."""

import numpy as np
import pandas as pd

from sparecast.arrays import Ints
from sparecast.catalogue import Catalogue
from sparecast.frames import KEY, key_codes


def stock_of(catalogue: Catalogue, unlisted: str) -> pd.DataFrame:
    """``on_hand`` and ``position`` of a catalogue that has all the locations of its parts."""
    figures = np.full((2, len(catalogue)), np.nan)
    if (stock := catalogue.tables.get("stock")) is not None and not stock.empty:
        owner = stock_owners(catalogue.keys, stock)
        stock, owner = stock[owner >= 0], owner[owner >= 0]
        position = stock["on_hand"] + stock["on_order"] - stock["backorders"]
        known = (np.bincount(owner, minlength=len(catalogue)) > 0) | (unlisted == "zero")
        for figure, amounts in zip(figures, (stock["on_hand"], position), strict=True):
            figure[known] = np.bincount(owner, amounts, len(catalogue))[known].round(9)
    return pd.DataFrame({"on_hand": figures[0], "position": figures[1]})


def stock_owners(parts: pd.DataFrame, stock: pd.DataFrame) -> Ints:
    """The part of each row of stock, or -1.

    A part that is planned once takes the stock without a location, and if it has no location
    itself, the stock of all.
    """
    both, count = pd.concat([parts[KEY], stock[KEY]]), len(parts)
    placeless = (both["location"] == "").to_numpy()
    skus = key_codes(both[["sku"]])
    sole = _sole_rows(skus, count)
    if placeless.all():
        return sole
    exact = _sole_rows(key_codes(both), count)
    return np.where((exact < 0) & (placeless[count:] | placeless[sole]), sole, exact)


def _sole_rows(codes: Ints, count: int) -> Ints:
    """For each code after the first ``count``, its only row among those, or -1."""
    rows = np.full(codes.max() + 1, -1)
    rows[codes[:count]] = np.arange(count)
    rows[np.bincount(codes[:count], minlength=rows.size) > 1] = -1
    return rows[codes[count:]]
