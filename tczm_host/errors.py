"""The one error that the command line reports with no traceback."""


class UserError(Exception):
    """A mistake that the user can mend. Its text names the cause and the fix, in one line."""
