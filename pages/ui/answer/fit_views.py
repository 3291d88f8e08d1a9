"""On the Fit page: what is shown of a fit by failure mode, and of a regression on operating conditions."""

from dataclasses import dataclass

from core.charts.modes import modes_on_paper, stacked_hazards
from core.charts.regression import life_against, residuals_on_paper
from core.charts.style import Picture
from core.export.modes import MODES_PROVISO, beyond_data_note, mean_life_text, mode_rows, modes_headline, modes_table
from core.export.regression import REGRESSION_PROVISO, effect_rows, effect_sentences, lives_at, wear_text
from core.export.tables import Columns
from core.laws.modes import ModesFit
from core.laws.regression import LawAtConditions, conditions_text

from ..display import text
from .fit_results import Words, percentile_figures

_ROWS_ABOVE_PICTURES = 4


@dataclass(frozen=True)
class ModesView:
    fit: ModesFit
    words: Words

    def sentences(self) -> list[str]:
        return [modes_headline(self.fit), mean_life_text(self.fit, self.words.unit)]

    def show_figures(self) -> None:
        if len(self.fit.modes) <= _ROWS_ABOVE_PICTURES:
            text.show(text.table(mode_rows(self.fit)))

    def pictures(self) -> list[Picture]:
        return [
            Picture(
                "Failure rate by age, stacked by mode", stacked_hazards(self.fit, self.words.axis, self.words.rate)
            ),
            Picture("Each mode on Weibull paper", modes_on_paper(self.fit, self.words.axis)),
        ]

    def show_details(self) -> None:
        if len(self.fit.modes) > _ROWS_ABOVE_PICTURES:
            text.show(text.table(mode_rows(self.fit)))

    def table(self) -> Columns:
        return modes_table(self.fit)

    def provisos(self) -> tuple[str, ...]:
        return *beyond_data_note(self.fit), MODES_PROVISO


@dataclass(frozen=True)
class ConditionsView:
    law: LawAtConditions
    words: Words

    def sentences(self) -> list[str]:
        return [*effect_sentences(self.law.regression), wear_text(self.law.regression)]

    def show_figures(self) -> None:
        at = f"These lives are at {conditions_text(self.law.conditions)}. A model's page lets you set each condition."
        text.show(text.figures(percentile_figures(lives_at(self.law), self.words)), text.aside(at))

    def pictures(self) -> list[Picture]:
        fit, axis = self.law.regression, self.words.axis
        title = "Life against the condition" if len(fit.conditions) == 1 else "Life against one condition, others held"
        lives = [Picture(title, life_against(fit, name, axis)) for name in fit.conditions]
        return [*lives, Picture("A check: all rows moved to the same conditions", residuals_on_paper(fit, axis))]

    def show_details(self) -> None:
        text.show(text.table(effect_rows(self.law.regression)))

    def table(self) -> Columns:
        return self.law.regression.table()

    def provisos(self) -> tuple[str, ...]:
        return (REGRESSION_PROVISO,)
