"""What the catalogue's own past says of parts like this one."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from sparecast.arrays import Floats, Ints
from sparecast.catalogue import Catalogue
from sparecast.distributions.lumps import Lumps
from sparecast.kernels import kernel
from sparecast.methods.pooled import designs
from sparecast.methods.pooled.regression import Coefficients, regress
from sparecast.methods.pooled.summaries import Summary
from sparecast.options import Options

WINDOW_YEARS = 0.25
HALF_LIFE = 1.0
RIDGE = 3.0
POWER = 1.5
MOST_WINDOWS = 60_000


class Priors(Options):
    typical_log_price: float = 0.0
    first_excess: float = 1.0
    chance: Coefficients = {}
    chance_correlation: Coefficients = {}
    size: Coefficients = {}
    spread: Coefficients = {}
    size_correlation: Coefficients = {}

    def lumps(self, summary: Summary) -> Lumps:
        price = self.typical_log_price
        odds = designs.chance_design(summary, price).predict(self.chance)
        size = designs.size_design(summary, price, self.first_excess, odds).predict(self.size)
        return Lumps(
            _chance(odds),
            _chance(
                designs.chance_correlation_design(summary, odds).predict(self.chance_correlation)
            ),
            summary.least,
            np.exp(size),
            _log_variance(designs.spread_design(summary, price, size, odds).predict(self.spread)),
            _chance(designs.size_correlation_design(summary).predict(self.size_correlation)),
        )


def _chance(log_odds: Floats) -> Floats:
    return 1 / (1 + np.exp(-log_odds.clip(-14, 14)))


def _log_variance(predictor: Floats) -> Floats:
    return 1 / (np.exp(-predictor.clip(-14, 14)) + 1 / 6)


class Windows(NamedTuple):
    part: Ints
    origin: Ints
    periods: Ints
    weight: Floats
    first: Ints
    demands: Ints


def windows_of(catalogue: Catalogue) -> Windows:
    history, per_year = catalogue.history, catalogue.period.per_year
    length = history.length
    width = max(min(round(WINDOW_YEARS * per_year), length // 3), 1)
    hashes = pd.util.hash_pandas_object(catalogue.keys, index=False).to_numpy()
    phase = (hashes % np.uint64(width)).astype(np.int64)
    origins = phase[:, None] + width * np.arange(length // width + 1)
    known = np.where(catalogue.parts["listed"], 0, catalogue.parts["first_seen"]) + 1
    part, place = np.nonzero(
        (origins >= np.maximum(known, history.starts + 1)[:, None]) & (origins < length)
    )
    origin = origins[part, place]
    end = np.minimum(origin + width, length)
    weight = 0.5 ** ((length - end) / min(HALF_LIFE * per_year, length / 3))
    if part.size > MOST_WINDOWS:
        keep = np.minimum(weight * MOST_WINDOWS / weight.sum(), 1)
        draw = pd.util.hash_array(hashes[part] + origin.astype(np.uint64)) / 2.0**64
        kept = draw < keep
        part, origin, end, weight = part[kept], origin[kept], end[kept], (weight / keep)[kept]
    cells = history.owners * length + history.positions
    first, stop = (np.searchsorted(cells, part * length + edge) for edge in (origin, end))
    return Windows(part, origin, end - origin, weight, first, stop - first)


def learn_priors(catalogue: Catalogue) -> Priors:
    history, w = catalogue.history, windows_of(catalogue)
    summary = Summary.of(catalogue, w.part, w.origin)
    priced = summary.log_price[~np.isnan(summary.log_price)]
    price = float(priced.mean()) if priced.size else 0.0
    firsts = history.quantities[history.offsets[:-1][history.counts > 0]]
    first_excess = float(np.maximum(firsts - 1, 0).sum() + 0.3) / (firsts.size + 1)

    design = designs.chance_design(summary, price)
    chance = regress(
        design,
        lambda x: w.periods * np.log1p(np.exp(x.clip(max=50))) - w.demands * x,
        w.weight,
        RIDGE,
    )
    odds = design.predict(chance)
    p = _chance(odds)
    chance_correlation = regress(
        designs.chance_correlation_design(summary, odds),
        lambda x: _count_loss(w.demands, w.periods, p, _chance(x)),
        w.weight,
        RIDGE,
    )

    w, odds = Windows(*(values[w.demands > 0] for values in w)), odds[w.demands > 0]
    summary = Summary.of(catalogue, w.part, w.origin)
    running = np.append(0, history.quantities.cumsum())
    total = np.maximum(
        running[w.first + w.demands] - running[w.first] - w.demands * summary.least, 0
    )
    design = designs.size_design(summary, price, first_excess, odds)
    scale = 1 + np.exp(design.guess)

    def size_loss(x):
        mean = np.exp(x.clip(-30, 40))
        return (w.demands + total) * np.log1p(mean) - total * x

    size = regress(design, size_loss, w.weight, RIDGE)
    log_excess = design.predict(size)
    excess = np.exp(log_excess)

    one = np.maximum(history.quantities[w.first] - summary.least, 0)
    design = designs.spread_design(summary, price, log_excess, odds)
    spread = regress(
        design,
        lambda x: _size_loss(one, excess, _log_variance(x)),
        w.weight * np.minimum(one / (excess + 1), 30),
        RIDGE,
    )
    cv2 = np.expm1(_log_variance(design.predict(spread)))
    k = w.demands
    size_correlation = regress(
        designs.size_correlation_design(summary),
        lambda x: _size_loss(
            total * (k > 1), k * excess, np.log1p(cv2 * (1 + (k - 1) * _chance(x)) / k)
        ),
        w.weight * (k > 1) * np.minimum(total / (k * excess + 1), 30),
        RIDGE,
    )
    return Priors(
        typical_log_price=price,
        first_excess=first_excess,
        chance=chance,
        chance_correlation=chance_correlation,
        size=size,
        spread=spread,
        size_correlation=size_correlation,
    )


@kernel
def _count_loss(demands: Ints, periods: Ints, chance: Floats, correlation: Floats) -> Floats:
    losses = np.empty(demands.size)
    for row in range(demands.size):
        odds, likelihood = correlation[row] / (1 - correlation[row]), 1.0
        for period in range(periods[row]):
            hit = period < demands[row]
            alike = period if hit else period - demands[row]
            likelihood *= ((chance[row] if hit else 1 - chance[row]) + alike * odds) / (
                1 + period * odds
            )
        losses[row] = -math.log(likelihood + 1e-300)
    return losses


@kernel
def _size_loss(seen: Floats, mean: Floats, log_variance: Floats) -> Floats:
    losses = np.zeros(seen.size)
    for row in range(seen.size):
        if seen[row] == 0:
            continue
        deviation, gap, mass = math.sqrt(log_variance[row]), max(1.0, seen[row] / 50), 0.0
        for side in range(-1, 2):
            level = seen[row] + side * gap
            short = mean[row] - level
            if level > 0:
                z = math.log(level / mean[row]) / deviation
                short = (
                    mean[row] * math.erfc((z - deviation / 2) * math.sqrt(0.5))
                    - level * math.erfc((z + deviation / 2) * math.sqrt(0.5))
                ) / 2
            mass += short if side else -2 * short
        losses[row] = -math.log(max(mass / gap, 0.0) + 1e-7)
    return losses
