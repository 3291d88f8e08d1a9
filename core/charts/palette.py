"""The colours of all charts. Each reads on a light and on a dark page; text takes the page's colour."""

BLUE = "#3585d0"  # the data, or the curve itself
ORANGE = "#e0691a"  # the optimum
GREEN = "#14a07a"
PURPLE = "#a56fd0"
GOLD = "#b8900f"
PINK = "#d6608f"
GREY = "#878d96"  # guides and alternatives
SERIES = (BLUE, ORANGE, GREEN, PURPLE, GOLD, PINK, GREY)
# Series differ in dash or marker too, so that colour is never the only cue.
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot", "2px,6px")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "cross", "triangle-down")
OPTIMUM_MARKER = {"color": ORANGE, "size": 14, "symbol": "star"}


def tint(colour: str, opacity: float = 0.18) -> str:
    """A "#rrggbb" colour made translucent, as an rgba(…) string."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
