"""The few things that a plan for a whole fleet does in its own way. These are the answers for every other result."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Self

from ...units import Units, rounded


class FleetHooks(ABC):
    @property
    @abstractmethod
    def policy(self) -> dict[str, float]:
        """A value for each of the model's `policy_settings`; infinity means never."""

    def on_shown_ageing(self) -> Self:
        """The optimum on no more ageing than the records show, for a model with a test of its own."""
        return self

    @property
    def ageing_is_unproven(self) -> bool:
        """Whether the policy rests on ageing that the model's own test cannot tell from chance."""
        return False

    @property
    def is_reversible(self) -> bool:
        """Whether something that the data hint at, but cannot show, could reverse the policy."""
        return False

    def display_units(self, units: Units) -> Units:
        """The units for the policy and its cost in a sentence: years, where ages in days would read badly."""
        return units

    def stated_policy(self, units: Units) -> dict[str, float]:
        """The policy with the digits in which sentences and figures give it."""
        return {name: value if isinstance(value, int) else rounded(value, 3) for name, value in self.policy.items()}

    def advised_details(self, units: Units) -> dict[str, Any]:
        """Further JSON keys of the policy to act on."""
        return {}

    def present_cost(self, asked: Mapping[str, Any]) -> float | None:
        """The cost of the user's present policy, if the model's questions state more of it than its settings do."""
        return None
