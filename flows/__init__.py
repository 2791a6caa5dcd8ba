"""The order of the steps: Prefect flows, deployments and the `sparecast` command."""
