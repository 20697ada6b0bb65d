"""An HTTP client for a Prefect server's API, without importing Prefect and its settings."""

import httpx

from tests.flows.processes import wait_for


class PrefectClient(httpx.Client):
    """Sends a request again on 503, as Prefect's own clients do.

    On SQLite the server rolls a request back, and answers so, when one of its services writes at that moment.
    """

    def __init__(self, address, **options):
        super().__init__(base_url=address, trust_env=False, timeout=60, **options)

    def send(self, request, **options):
        def answered():
            response = httpx.Client.send(self, request, **options)
            return response.status_code != httpx.codes.SERVICE_UNAVAILABLE and response

        return wait_for(answered)
