"""Distributions of demand, one per part, held as a value. They are all that a policy sees."""
