"""How the desk's tools stand in for the hardware. No board loads this."""

from .. import _platform

if False:  # For the type checker only.
    from .._types import Backend


def set_backend(backend: "Backend | None") -> "Backend | None":
    """Strips made from now on use `backend`. Returns the one before."""
    previous, _platform.backend = _platform.backend, backend
    return previous
