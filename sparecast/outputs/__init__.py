"""What the planner is given besides the levels."""
