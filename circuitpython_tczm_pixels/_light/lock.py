"""A lock where there are threads."""

try:
    from threading import RLock
except ImportError:

    class RLock:  # type: ignore[no-redef]
        def __enter__(self) -> None:
            """A board runs one thing at a time."""

        def __exit__(self, *error: object) -> None:
            """So there is nothing to release."""
