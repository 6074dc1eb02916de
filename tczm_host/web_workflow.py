"""A board with no drive, through CircuitPython's web workflow.

It talks to the host that the user named and to no other: no search, no proxy, no redirect.
"""

import base64
import contextlib
import getpass
import http.client
import os
import sys
from pathlib import PurePosixPath
from urllib.parse import urlsplit

from .errors import UserError

_PASSWORD_VARIABLES = ("CIRCUITPY_WEB_API_PASSWORD", "CIRCUP_WEBWORKFLOW_PASSWORD")
_FULL = "is full. Make room, or use --mpy-cross for smaller files"
_REFUSALS = {
    401: "refused the password. Give the CIRCUITPY_WEB_API_PASSWORD of its settings.toml",
    403: "has no CIRCUITPY_WEB_API_PASSWORD. Add one to its settings.toml, and reset it",
    409: "has lent its files to a computer over USB. Eject the drive, or install onto it",
    413: _FULL,
    417: _FULL,
}


def _find_password() -> str:
    for name in _PASSWORD_VARIABLES:
        if os.environ.get(name):
            return os.environ[name]
    if not sys.stdin.isatty():
        raise UserError(f"Give --password, or set {_PASSWORD_VARIABLES[0]}")
    return getpass.getpass("The board's CIRCUITPY_WEB_API_PASSWORD: ")


class WebBoard:
    def __init__(self, host: str, password: str | None) -> None:
        try:
            address = urlsplit(host if "://" in host else f"http://{host}")
            name, self._port = address.hostname, address.port or 80
        except ValueError:
            name = None
        if not name or address.scheme != "http" or " " in name:
            raise UserError(f"--host must be like 192.168.1.20 or cpy-f57ce8.local, not {host!r}")
        self._name = name
        secret = f":{_find_password() if password is None else password}".encode()
        self._authorization = f"Basic {base64.b64encode(secret).decode()}"

    def _request(
        self, method: str, path: str, body: bytes = b"", to: str = "", may_lack: bool = False
    ) -> bool:
        """False if `path` is missing, and may be."""
        headers = {"Authorization": self._authorization}
        if to:
            headers["X-Destination"] = f"/fs/{to}"
        try:
            connection = http.client.HTTPConnection(self._name, self._port, timeout=30)
            with contextlib.closing(connection):
                connection.request(method, f"/fs/{path}", body, headers)
                reply = connection.getresponse()
        except (OSError, UnicodeError, http.client.HTTPException) as error:
            raise UserError(
                f"{self._name} does not answer ({error}). Check its address on the serial console,"
                " and CIRCUITPY_WIFI_SSID in its settings.toml"
            ) from None
        if reply.status in (201, 204) or (may_lack and reply.status == 404):
            return reply.status != 404
        if location := reply.getheader("Location"):
            raise UserError(
                f"{self._name} points to {location}. If that is yours, give it as --host"
            )
        other = f"answered {reply.status} to {method} {path}. Is it a CircuitPython board?"
        raise UserError(f"{self._name} {_REFUSALS.get(reply.status, other)}")

    def replace(self, folder: str, files: dict[str, bytes]) -> None:
        """The old copy goes only when the new one is whole on the board."""
        target, new, old = f"lib/{folder}/", f"lib/.{folder}.new/", f"lib/.{folder}.old/"
        self._request("PUT", "lib/")
        self._request("DELETE", new, may_lack=True)
        moved = False
        try:
            self._request("PUT", new)
            for parent in sorted({up for name in files for up in PurePosixPath(name).parents[:-1]}):
                self._request("PUT", f"{new}{parent}/")
            for name, data in files.items():
                self._request("PUT", new + name, data)
            self._request("DELETE", old, may_lack=True)
            moved = self._request("MOVE", target, to=old, may_lack=True)
            self._request("MOVE", new, to=target)
        except BaseException:
            with contextlib.suppress(UserError):
                if moved:
                    self._request("MOVE", old, to=target)
                self._request("DELETE", new, may_lack=True)
            raise
        self._request("DELETE", old, may_lack=True)
