"""Downloads files of known SHA-256 over reused connections. It retries, shows any wait, and names a lasting fault."""

import hashlib
import threading
import time
from concurrent.futures import CancelledError
from http import HTTPStatus
from typing import Self
from urllib.parse import urlsplit

import requests
from urllib3 import Retry
from urllib3.exceptions import InvalidHeader

from wcycle_neo4j.errors import WCycleError
from wcycle_neo4j.runtime import progress

_ATTEMPTS = 3
_PAUSE_SECONDS = 0.5
_TIMEOUT_SECONDS = 30
_BUSY = (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE)
_USUAL_WAIT_SECONDS, _LONGEST_WAIT_SECONDS = 5, 120
_PROXY_LOGIN = "the proxy wants a login (HTTP status 407). Put it into {}, as http://USER:PASSWORD@HOST:PORT."


class DownloadFailed(WCycleError):
    """Its text is the cause. It never quotes an address, since a mirror's or a proxy's may hold a password."""


class Downloader:
    """From one `source`, as messages call it. Threads may share it, and then wait together when it is busy."""

    def __init__(self, source: str) -> None:
        self._source, self._session = source, requests.Session()
        self._abandoned, self._lock, self._resume_at = threading.Event(), threading.Lock(), 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Downloads that are still under way end soon."""
        self._abandoned.set()
        self._session.close()

    def get(self, url: str, file: str, sha256: str, largest: int, step: progress.Task) -> bytes:
        for attempt in range(1, _ATTEMPTS + 1):
            if self._abandoned.wait(max(_PAUSE_SECONDS * (attempt - 1), self._resume_at - time.monotonic())):
                raise CancelledError
            received = bytearray()
            try:
                self._receive(url, received, largest, step)
                if hashlib.sha256(received).hexdigest() == sha256:
                    return bytes(received)
                cause = f"{file} from {self._source} is corrupt or cut off (its SHA-256 differs), so it was discarded."
            except requests.HTTPError as error:
                assert error.response is not None
                cause = self._refusal(error.response, file, will_retry=attempt < _ATTEMPTS)
            except (OSError, ValueError) as error:
                cause = self._fault(error, file)
            step.advance(-len(received))
        raise DownloadFailed(cause)

    def _receive(self, url: str, received: bytearray, largest: int, step: progress.Task) -> None:
        with self._session.get(url, stream=True, timeout=_TIMEOUT_SECONDS) as response:
            response.raise_for_status()
            if step.total is None and (announced := response.headers.get("Content-Length", "")).isdecimal():
                step.total = int(announced)
            for chunk in response.iter_content(2**16):
                received += chunk
                step.advance(len(chunk))
                if len(received) > largest or self._abandoned.is_set():
                    break

    def _refusal(self, response: requests.Response, file: str, *, will_retry: bool) -> str:
        """Raises where trying again is of no use."""
        status, source = response.status_code, self._source
        if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
            raise DownloadFailed(_PROXY_LOGIN.format(f"{urlsplit(response.url).scheme.upper()}_PROXY"))
        if status == HTTPStatus.UNAUTHORIZED:
            raise DownloadFailed(f"{source} wants a valid login (HTTP status 401). Put it into your .netrc file.")
        if status == HTTPStatus.FORBIDDEN:
            raise DownloadFailed(f"{source}, or a filter on the way, forbids {file} (HTTP status 403).")
        if status not in _BUSY:
            verb = "does not serve" if status == HTTPStatus.NOT_FOUND else "fails to send"
            return f"{source} {verb} {file} (HTTP status {status})."
        busy = f"{source} {'limits our requests' if status == _BUSY[0] else 'is unavailable'} (HTTP status {status})"
        try:
            seconds = Retry().parse_retry_after(response.headers["Retry-After"])
        except (KeyError, InvalidHeader):
            seconds = _USUAL_WAIT_SECONDS
        if seconds > _LONGEST_WAIT_SECONDS:
            raise DownloadFailed(f"{busy}, and asks us to wait {seconds / 60:.0f} minutes.")
        with self._lock:
            if will_retry and time.monotonic() >= self._resume_at:
                progress.log.warning(f"{busy}. Asking for {file} again in {seconds:.0f} s.")
                self._resume_at = time.monotonic() + seconds
        return f"{busy}, even after a wait."

    def _fault(self, error: Exception, file: str) -> str:
        source = self._source
        if isinstance(error, ValueError):
            return f"the address of {source}, or of the proxy, is not a valid http or https URL."
        if not isinstance(error, requests.RequestException):
            return "the file of certificates that REQUESTS_CA_BUNDLE or CURL_CA_BUNDLE names does not exist."
        if isinstance(error, requests.exceptions.SSLError):
            if "X509" in str(error):
                return "the file that REQUESTS_CA_BUNDLE or CURL_CA_BUNDLE names holds no certificate."
            if "CERTIFICATE" not in str(error):
                return f"no encrypted connection to {source} comes about. Does its port speak https?"
            return f"the certificate of {source} is not trusted (REQUESTS_CA_BUNDLE names your own authority)."
        if isinstance(error, requests.exceptions.ProxyError):
            # The status of a refused tunnel is to be had only from the text.
            status = str(error).partition("Tunnel connection failed: ")[2][:3]
            if status == "407":
                raise DownloadFailed(_PROXY_LOGIN.format("HTTPS_PROXY")) from None
            if status.isdecimal():
                return f"the proxy refuses the way to {source} (HTTP status {status})."
            return "the proxy that HTTPS_PROXY or HTTP_PROXY names cannot be reached."
        if isinstance(error, requests.ReadTimeout):
            return f"{source} gives no answer within {_TIMEOUT_SECONDS} s."
        if isinstance(error, requests.TooManyRedirects):
            return f"{source} redirects without end."
        if isinstance(error, requests.ConnectionError) and not any(
            sign in str(error) for sign in ("Connection aborted", "Read timed out")
        ):
            return f"{source} cannot be reached. Are you offline?"
        return f"the transfer of {file} from {source} keeps breaking off."
