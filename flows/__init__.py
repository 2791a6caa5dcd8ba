"""The order of the steps: Prefect flows, deployments and the `sparecast` command."""

from data_contracts import offline as offline
