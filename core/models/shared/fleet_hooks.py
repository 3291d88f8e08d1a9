"""Methods that every result has, and that only the fleet plan overrides. The defaults here serve all other models."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Self

from ...units import Units, rounded


class FleetHooks(ABC):
    """Base class of `Result`, with the default of each method that the fleet plan overrides."""

    ignores_ageing: bool = False  # whether the records showed too little ageing to plan on

    @property
    @abstractmethod
    def policy(self) -> dict[str, float]:
        """A value for each of the model's `policy_settings`; infinity means never."""

    def on_shown_ageing(self) -> Self:
        """The result solved again without any ageing that the records do not support. By default it is unchanged."""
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
        """The units in which sentences give the policy and its cost. A fleet plan may change days to years."""
        return units

    def stated_policy(self, units: Units) -> dict[str, float]:
        """The policy's settings, rounded to the three digits that sentences and figures show."""
        return {name: value if isinstance(value, int) else rounded(value, 3) for name, value in self.policy.items()}

    def advised_details(self, units: Units) -> dict[str, Any]:
        """The keys that this model adds to the "advised" object of the JSON output."""
        return {}

    def present_cost(self, asked: Mapping[str, Any]) -> float | None:
        """The cost of the user's present policy, or None to let `Model.cost` price it.

        `asked` holds the user's inputs that describe that policy, by name.
        """
        return None
