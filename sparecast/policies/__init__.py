"""From a model of demand and a target to reorder levels."""
