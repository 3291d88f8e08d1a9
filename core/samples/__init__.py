"""The examples that pages open on. README.md beside this file credits the real data."""

from importlib import import_module

from ..models import MODELS
from .example import Example

# Each model has a module here, named like its command, with its examples by key and the default first.
# Keys appear in links, so they stay.
EXAMPLES: dict[str, dict[str, Example]] = {
    command: import_module(f".{command.replace('-', '_')}", __package__).EXAMPLES for command in MODELS
}
FIT_EXAMPLES = {
    "bearings": EXAMPLES["age-replacement"]["bearings"],
    "transformers": EXAMPLES["age-replacement"]["transformers"],
    "faa": EXAMPLES["cost-limit"]["faa"],
}
