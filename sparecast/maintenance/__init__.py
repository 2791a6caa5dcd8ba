"""What the methods and the policy that plan from the maintenance schedule share."""
