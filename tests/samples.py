"""Small frames for tests."""

import numpy as np
import pandas as pd


def monthly(start="2020-01", **series):
    """A demand frame with a row for every month of each part: ``monthly(A=[0, 3, 0])``."""
    frames = [
        pd.DataFrame(
            {
                "sku": sku,
                "date": pd.date_range(start, periods=len(values), freq="MS"),
                "quantity": np.asarray(values, float),
            }
        )
        for sku, values in series.items()
    ]
    return pd.concat(frames, ignore_index=True)


def rows(text, columns=("sku", "date", "quantity")):
    """A demand frame from ``"A,2025-01-06,5 / A,2025-01-20,-2"``."""
    frame = pd.DataFrame([row.split(",") for row in text.split(" / ")], columns=columns)
    return frame.astype({"quantity": float})
