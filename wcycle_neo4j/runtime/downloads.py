"""Retries a download, and names the cause when it keeps failing."""

import time
from collections.abc import Callable

import requests

_ATTEMPTS = 3
_PAUSE_SECONDS = 0.5


def failure_of(download: Callable[[], bool], file: str, source: str) -> str | None:
    """Try `download`, which tells whether it got the right SHA-256. Returns the last cause, or None after a success."""
    for attempt in range(_ATTEMPTS):
        time.sleep(_PAUSE_SECONDS * attempt)
        try:
            if download():
                return None
            cause = f"{file} from {source} is corrupt or cut off (its SHA-256 differs), so it was discarded."
        # jgo raises RuntimeError for any refusal, and trips over an empty .sha1 file and a date in Retry-After.
        except (requests.RequestException, RuntimeError, IndexError, ValueError) as error:
            cause = _cause(error, file, source)
    return cause


def _cause(error: Exception, file: str, source: str) -> str:
    """The library's own text is left out: it quotes the address, and a mirror's may hold a password."""
    if isinstance(error, requests.exceptions.SSLError):
        return f"the certificate of {source} is not trusted (REQUESTS_CA_BUNDLE names your own authority)."
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return f"{source} cannot be reached. Are you offline?"
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"{source} answers with HTTP status {error.response.status_code}."
    if not isinstance(error, requests.RequestException):
        return f"{source} does not serve {file}."
    if isinstance(error, ValueError):
        return f"the address of {source}, or of the proxy, is not a valid http or https URL."
    return f"the transfer of {file} from {source} keeps breaking off."
