"""Methods judged on history that they have not seen: the service they deliver, and its stock."""
