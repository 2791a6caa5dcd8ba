"""Classes, forecasts, reorder levels and backtests for spare parts.

The names in ``__all__`` are the public interface; the modules behind them are internal.
They load on first use, so that the command starts without waiting for numba and SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sparecast.errors import DataWarning, InputError

if TYPE_CHECKING:
    from sparecast.backtesting.arguments import backtest
    from sparecast.classification import classify
    from sparecast.forecasting import forecast
    from sparecast.maintenance.ordering import optimal_order
    from sparecast.planning import plan
    from sparecast.shutdown.planning import plan_shutdown

__version__ = "0.1.0"
__all__ = [
    "DataWarning",
    "InputError",
    "backtest",
    "classify",
    "forecast",
    "optimal_order",
    "plan",
    "plan_shutdown",
]

_HOMES = {
    "backtest": "backtesting.arguments",
    "classify": "classification",
    "forecast": "forecasting",
    "optimal_order": "maintenance.ordering",
    "plan": "planning",
    "plan_shutdown": "shutdown.planning",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'sparecast' has no attribute {name!r}")
    return getattr(import_module(f"sparecast.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
