"""Ordering for a shutdown, from its network of activities."""

from sparecast.shutdown.planning import ShutdownPlan, plan_shutdown

__all__ = ["ShutdownPlan", "plan_shutdown"]
