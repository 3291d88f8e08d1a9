"""The one kind of error that users are meant to see."""

from .sentences import Sentence


class InputError(ValueError):
    """Input that cannot be used. The message is one plain-text line that names the cause.

    `options` name the settings that can mend it, as they are spelt in Python: "event_column".

    >>> str(InputError("Choose a column.", "column"))
    'Choose a column.'
    """

    def __init__(self, message: str, *options: str) -> None:
        super().__init__(Sentence(message, *options))
