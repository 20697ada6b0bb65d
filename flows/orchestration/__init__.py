"""The night as a Prefect flow.

Prefect reads its settings on import. So only `flow`, `tasks`, `cluster` and `schedule` import it, and they
are imported once `server.prefect_api` has set the environment.
"""
