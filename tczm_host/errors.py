"""The one error that the command line reports with no traceback."""

from pathlib import Path


class UserError(Exception):
    """A mistake that the user can mend. Its text names the cause and the fix, in one line."""


def check_output(path: Path, suffixes: tuple[str, ...]) -> Path:
    """Refuse a bad file name before the work, not after it."""
    if path.suffix.lower() not in suffixes:
        raise UserError(f"{path} must end in {' or '.join(suffixes)}")
    if not path.parent.is_dir():
        raise UserError(f"There is no folder {path.parent} to save {path.name} in")
    return path.resolve()


def printable(text: str) -> str:
    """One line, with nothing that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)
