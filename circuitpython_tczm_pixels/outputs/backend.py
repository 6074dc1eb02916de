"""Which back end answers for the hardware. The desk's tools hand in their own."""

from .. import _platform
from .board import Board
from .ports import this_port

if False:  # For the type checker only.
    from .._types import Backend


def get_backend() -> "Backend":
    return _platform.backend or Board(this_port())


def set_backend(backend: "Backend | None") -> "Backend | None":
    """Strips made from now on use `backend`. Returns the one before."""
    previous, _platform.backend = _platform.backend, backend
    return previous
