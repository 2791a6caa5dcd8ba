"""Seeded shutdowns and maintenance-driven catalogues for the maintenance benchmarks."""

import numpy as np
import pandas as pd


def random_shutdown(rng, activities, risks, *, rare=(0.001, 0.05), slack=0.03):
    """Arguments of ``plan_shutdown``: chains of work on parallel units, linked here and there."""
    units = max(round(activities**0.5), 2)
    duration = rng.integers(1, 9, activities) / 2
    before, end = [], np.zeros(activities)
    for activity in range(activities):
        earlier = {activity - units} if activity >= units else set()
        if earlier and rng.random() < 0.5:
            earlier.add(int(rng.integers(max(activity - 2 * units, 0), activity - units + 1)))
        end[activity] = duration[activity] + max((end[other] for other in earlier), default=0)
        before.append(";".join(f"A{other}" for other in sorted(earlier)))
    order_cost = rng.lognormal(8, 1, risks).round()
    return {
        "activities": pd.DataFrame(
            {
                "activity": [f"A{number}" for number in range(activities)],
                "duration_days": duration,
                "predecessors": before,
            }
        ),
        "risks": pd.DataFrame(
            {
                "activity": [f"A{number}" for number in rng.integers(0, activities, risks)],
                "sku": [f"P{number}" for number in range(risks)],
                "probability": np.exp(rng.uniform(*np.log(rare), risks)),
                "order_cost": order_cost,
                "emergency_cost": (order_cost * rng.uniform(1.2, 3, risks)).round(),
                "delay_days": rng.integers(2, 22, risks),
            }
        ),
        "deadline": float(np.ceil(end.max() * (1 + slack))),
        "overtime_cost": 100_000,
    }
