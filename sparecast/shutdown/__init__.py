"""Ordering for a shutdown, from its network of activities."""
