"""The one kind of error that users are meant to see."""

from .sentences import Sentence


class InputError(ValueError):
    """Input that cannot be used.

    Parameters
    ----------
    message : str
        One line of plain text that names the cause.
    *options : str
        The settings that can mend it, as they are spelt in Python, such as "event_column".

    Examples
    --------
    >>> str(InputError("Choose a column.", "column"))
    'Choose a column.'
    """

    def __init__(self, message: str, *options: str) -> None:
        super().__init__(Sentence(message, *options))
