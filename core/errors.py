"""The one kind of error that users are meant to see."""


class InputError(ValueError):
    """Input that cannot be used. The message is one plain-text line that names the cause."""
