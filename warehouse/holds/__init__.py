"""Check, then publish: a run's inputs, settings and results against the last published run's."""
