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


def wrong_kind(expected: str, given: object, remedy: str = "") -> InputError:
    """The error, to be raised, for an argument `given` of the wrong type, or from a second import of the package.

    `expected` says what takes what: "A model is solved on a Sample". `remedy` is appended as it is, before the full
    stop.
    """
    kind, package = type(given), __package__ or ""
    if kind.__module__.removeprefix("repairlimit.").startswith("core.") and not kind.__module__.startswith(package):
        return InputError(
            f"The package was imported twice, as core and as repairlimit, and this {kind.__name__} is from the other "
            "copy. Import everything from repairlimit."
        )
    article = "an" if kind.__name__[0] in "AEIOaeio" else "a"
    return InputError(f"{expected}, not {article} {kind.__name__}{remedy}.")
