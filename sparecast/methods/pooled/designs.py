"""What each regression may use. A guess comes from the part alone; the catalogue corrects it."""

import numpy as np

from sparecast.arrays import Floats
from sparecast.methods.pooled.regression import Design
from sparecast.methods.pooled.summaries import Memory, Summary


def bends(name: str, values: Floats, knots: range) -> dict[str, Floats]:
    """Terms for a piecewise linear curve, so that only parts near a knot move it."""
    inside = values.clip(knots[0], knots[-1])
    return {
        f"{name} near {knot}": np.maximum(1 - np.abs(inside - knot) / knots.step, 0)
        for knot in knots
    }


def _log_odds(demands: Floats, periods: Floats, per_year: float) -> Floats:
    return np.log((demands + 0.5) / (np.maximum(periods - demands, 0) + 0.5))


def _price(summary: Summary, typical: float) -> tuple[Floats, Floats]:
    return np.nan_to_num(summary.log_price - typical).clip(-8, 8) / 2, np.isnan(
        summary.log_price
    ) * 1.0


def chance_design(summary: Summary, typical_log_price: float) -> Design:
    """The log odds of demand in a period."""
    s = summary
    recent, usual, long = (
        _log_odds(m.demands, m.periods, s.per_year) for m in (s.recent, s.usual, s.long)
    )
    in_use = _log_odds(s.usual.demands, s.usual.periods_in_use, s.per_year)
    moved, new = (s.count > 0) * 1.0, (s.count == 0) * 1.0
    doubt = 1 / np.sqrt(1 + s.long.demands)
    price, _ = _price(s, typical_log_price)
    terms = {
        **{k: v * moved for k, v in bends("odds", usual, range(-7, 5)).items()},
        "recent": (recent - usual) * moved,
        "long": (long - usual) * moved,
        "in use": (in_use - usual) * moved,
        "doubt": doubt * moved,
        "doubt, odds": doubt * moved * usual,
        "one demand": (s.count == 1) * 1.0,
        "quiet": np.log1p(s.quiet * s.long.demands / np.maximum(s.long.periods_in_use, 1)),
        "just moved": moved * (s.quiet == 0),
        "size": np.log1p(s.long.sizes / np.maximum(s.long.demands, 1e-9)) * doubt,
        "price": price * doubt,
        "no demand": new,
        "no demand, odds": new * usual,
    }
    return Design(usual, terms)


def chance_correlation_design(summary: Summary, log_odds: Floats) -> Design:
    """The log odds of the correlation."""
    guess = -np.log(2 + summary.usual.periods)
    terms = {
        "all": np.ones(guess.size),
        "odds": log_odds.clip(-6, 3) / 2,
        "odds squared": (log_odds.clip(-6, 3) / 2) ** 2,
        "doubt": 1 / np.sqrt(1 + summary.long.demands),
        "no demand": (summary.count == 0) * 1.0,
    }
    return Design(guess, terms)


def _log_excess(memory: Memory, least: Floats, prior: Floats | float, weight: float) -> Floats:
    excess = np.maximum(memory.sizes - least * memory.demands, 0)
    return np.log((excess + weight * prior) / (memory.demands + weight))


def _own_log_variance(s: Summary) -> Floats:
    m = s.long
    square = np.maximum(m.squares * m.demands, 1e-300) / np.maximum(m.sizes**2, 1e-300)
    return (m.demands * np.log(np.maximum(square, 1)) + 0.7) / (np.maximum(m.demands - 1, 0) + 1.5)


def size_design(
    summary: Summary, typical_log_price: float, first_excess: float, log_odds: Floats
) -> Design:
    """The logarithm of the mean excess."""
    s = summary
    moved, new = (s.count > 0) * 1.0, (s.count == 0) * 1.0
    demands = np.maximum(s.long.demands, 1e-9)
    own = np.log(
        (np.maximum(s.long.sizes - s.least * demands, 0) + 0.3 * s.least) / demands.clip(min=1e-9)
    )
    own = np.log(np.maximum(s.long.sizes / demands - s.least, 0) + 0.3 * s.least / (1 + demands))
    own = np.where(s.count > 0, own, np.log(first_excess))
    doubt = moved / np.sqrt(1 + s.long.demands)
    noise = moved * np.sqrt(_own_log_variance(s))
    price, unpriced = _price(s, typical_log_price)
    mean = np.maximum(s.long.sizes / demands, 1e-9)
    terms = {
        **{k: v * doubt for k, v in bends("size", own, range(-4, 9, 2)).items()},
        "doubt, size": doubt * own / 2,
        "thin": doubt**2,
        "thin, size": doubt**2 * own / 2,
        "noise": noise,
        "noise, size": noise * own / 2,
        "recent": (_log_excess(s.recent, s.least, np.exp(own), 1) - own),
        "usual": (_log_excess(s.usual, s.least, np.exp(own), 1) - own),
        "skew": moved * (np.log(mean) - s.long.logs / demands),
        "odds": doubt * log_odds / 2,
        "price": price * doubt,
        "no price": unpriced * doubt,
        "no demand": new,
        "no demand, price": new * price,
        "no demand, no price": new * unpriced,
    }
    return Design(own, terms)


def spread_design(
    summary: Summary, typical_log_price: float, log_excess: Floats, log_odds: Floats
) -> Design:
    """The logarithm of the variance of the logarithm of an excess."""
    s = summary
    own = np.log(_own_log_variance(s))
    price, _ = _price(s, typical_log_price)
    doubt = 1 / np.sqrt(1 + s.long.demands)
    terms = {
        **bends("size", log_excess, range(-4, 9, 2)),
        "all": np.ones(own.size),
        "own": own,
        "own, doubt": own * doubt,
        "doubt": doubt,
        "odds": log_odds.clip(-6, 3) / 2,
        "price": price * doubt,
        "no demand": (s.count == 0) * 1.0,
    }
    return Design(own, terms)


def size_correlation_design(summary: Summary) -> Design:
    """The log odds of the correlation."""
    guess = -np.log(1 + summary.usual.demands)
    return Design(guess, {"all": np.ones(guess.size), "guess": guess})
