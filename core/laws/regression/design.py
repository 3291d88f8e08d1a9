"""The design matrix of a regression: columns of numbers and of labels, as centred and scaled terms.

A column of numbers is one term. A column of labels has a term for each label but its commonest, which is 1 on that
label's rows and 0 elsewhere (dummy coding). Columns that no fit could tell apart are refused here, by name.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Flags, Floats
from ...cautions import Caution, Weight
from ...data.categories import Categories
from ...data.sample import Sample
from ...errors import InputError
from ...intake.messages import Counted, Quoted, listing, quote
from ...units import count_of, format_number

MOST_TERMS = 100
_LEAST_OWN_VARIANCE = 1e-8  # the share of a term's variance that the terms before it must leave unexplained

Values = Mapping[str, float | str]  # column → a number or a label


@dataclass(frozen=True)
class NumberCondition:
    """A column of numbers, with the range that was recorded. `usual` is its mean."""

    name: str
    usual: float
    lowest: float
    highest: float

    @property
    def term_names(self) -> tuple[str, ...]:
        return (self.name,)

    def terms(self, value: Any) -> list[float]:
        return [value]

    def terms_of_rows(self, column: Any) -> list[Floats]:
        return [column]

    def check(self, value: Any) -> float:
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not math.isfinite(number):
            raise InputError(f"The condition {quote(self.name)} takes a number, not {quote(str(value))}.", "at")
        return number


@dataclass(frozen=True)
class LabelCondition:
    """A column of labels. The commonest comes first in `labels`, and the others are compared with it."""

    name: str
    labels: tuple[str, ...]
    without_failures: tuple[str, ...]  # labels whose rows were left out

    @property
    def usual(self) -> str:
        return self.labels[0]

    @property
    def term_names(self) -> tuple[str, ...]:
        return tuple(map(self.term_name, self.labels[1:]))

    def term_name(self, label: str) -> str:
        return f"{self.name}={label}"

    def terms(self, value: Any) -> list[float]:
        return [float(value == label) for label in self.labels[1:]]

    def terms_of_rows(self, column: Any) -> list[Floats]:
        return [column.codes == column.names.index(label) for label in self.labels[1:]]

    def check(self, value: Any) -> str:
        label = _spelt_as(str(value), (*self.labels, *self.without_failures))
        if label is None:
            found = f"The condition {quote(self.name)} has no label {quote(str(value))}."
            raise InputError(f"{found} It has {listing(self.labels)}.", "at")
        if label in self.without_failures:
            found = f"Nothing has failed where {quote(self.name)} is {quote(label)}"
            raise InputError(f"{found}, so the records set no limit on life there.", "at")
        return label


Covariate = NumberCondition | LabelCondition


@dataclass(frozen=True, eq=False)
class Design:
    """The conditions of a sample. `matrix` has a row of ones and then a row for each term, of mean 0 and variance 1."""

    sample: Sample  # the rows that the fit can use
    conditions: dict[str, Covariate]
    matrix: Floats
    centres: Floats
    spreads: Floats
    notes: tuple[str, ...]

    @property
    def term_names(self) -> list[str]:
        return [name for condition in self.conditions.values() for name in condition.term_names]

    @property
    def column_of_term(self) -> list[str]:
        return [condition.name for condition in self.conditions.values() for _ in condition.term_names]

    def completed(self, values: Values) -> dict[str, float | str]:
        """A checked value for every condition: the one given, or else the mean or the commonest."""
        completed: dict[str, float | str] = {name: condition.usual for name, condition in self.conditions.items()}
        for given, value in values.items():
            name = _spelt_as(str(given), tuple(self.conditions))
            if name is None:
                known = listing(list(self.conditions))
                raise InputError(f"{quote(str(given))} is not among the conditions that were fitted: {known}.", "at")
            completed[name] = self.conditions[name].check(value)
        return completed

    def column_at(self, values: Values) -> Floats:
        """The column that `matrix` would hold for a unit at `values`, which must name every condition."""
        terms = [term for name, condition in self.conditions.items() for term in condition.terms(values[name])]
        return np.append(1.0, (terms - self.centres) / self.spreads)


def design_of(sample: Sample) -> Design:
    """The design matrix of the sample's conditions, without the rows of any label that has no failures.

    Raises InputError for a constant column, columns that repeat each other, or too few failures to fit them.
    """
    unfailed = {name: _labels_without_failures(sample, name) for name in sample.conditions}
    sample, notes = _without_labels(sample, unfailed)
    conditions = {name: _condition(sample, name, unfailed[name]) for name in sample.conditions}
    _check_size(conditions, sample.uncensored)

    rows = [row for name, condition in conditions.items() for row in condition.terms_of_rows(sample.conditions[name])]
    matrix = np.array([np.ones(len(sample)), *rows])
    terms, shares = matrix[1:], sample.weights / sample.size
    centres = terms @ shares
    terms -= centres[:, None]
    spreads = np.sqrt(terms**2 @ shares)
    terms /= spreads[:, None]

    design = Design(sample, conditions, matrix, centres, spreads, notes)
    _check_distinct(design.column_of_term, (terms * shares) @ terms.T)
    return design


def conditions_of_group(group: Sample, group_column: str, chosen: Values) -> dict[str, float | str]:
    """A value of each condition for one group: the one in `chosen`, or else the group's mean or commonest.

    `group_column`, by which the rows were grouped, always takes the group's own value.
    """
    values: dict[str, float | str] = {}
    for name, column in group.conditions.items():
        given = _spelt_as(name, tuple(chosen))
        if given is not None and name != group_column:
            values[name] = chosen[given]
        elif isinstance(column, Categories):
            values[name] = _labels_by_count(column, group)[0]
        else:
            values[name] = _mean(column, group)
    return values


def _labels_by_count(column: Categories, sample: Sample) -> tuple[str, ...]:
    """The labels that some row has, the commonest first."""
    counts = np.bincount(column.codes, sample.weights)
    codes = sorted(np.flatnonzero(counts), key=lambda code: (-counts[code], column.names[code]))
    return tuple(column.names[code] for code in codes)


def _mean(column: Floats, sample: Sample) -> float:
    """The column's mean, weighted by the rows' counts, and clipped so that rounding cannot put it out of range."""
    return float(np.clip(np.average(column, weights=sample.count), column.min(), column.max()))


def _labels_without_failures(sample: Sample, name: str) -> tuple[str, ...]:
    column = sample.conditions[name]
    if not isinstance(column, Categories):
        return ()
    codes = np.setdiff1d(column.codes, column.codes[sample.finished])
    return tuple(column.names[code] for code in codes)


def _without_labels(sample: Sample, unfailed: dict[str, tuple[str, ...]]) -> tuple[Sample, tuple[str, ...]]:
    """The sample without the rows of the `unfailed` labels, and a caution for each column that has such labels.

    `unfailed` maps a column to its labels with no failure. Their best fit is an endless life, so their rows say nothing
    about the rest.
    """
    left_out: Flags = np.zeros(len(sample), dtype=bool)
    notes = []
    for name, labels in unfailed.items():
        column = sample.conditions[name]
        if not labels or not isinstance(column, Categories):
            continue
        rows = np.isin(column.codes, [code for code, label in enumerate(column.names) if label in set(labels)])
        left_out |= rows
        notes.append(
            Caution(
                "There are no failures where {column} is {labels}, so no life can be estimated there. "
                "The fit leaves out {units}.",
                "covariate",
                code="label-without-failures",
                weight=Weight.ASSUMPTION,
                column=Quoted(name),
                labels=listing(labels, 5),
                units=Counted(sample.size_of(rows), "such unit"),
            )
        )
    return sample.take(~left_out) if notes else sample, tuple(notes)


def _condition(sample: Sample, name: str, unfailed: tuple[str, ...]) -> Covariate:
    column = sample.conditions[name]
    if isinstance(column, Categories):
        labels = _labels_by_count(column, sample)
        if len(labels) == 1:
            raise _constant(name, quote(labels[0]), "every failure" if unfailed else "every row")
        return LabelCondition(name, labels, unfailed)
    lowest, highest = float(column.min()), float(column.max())
    if math.isclose(lowest, highest, rel_tol=1e-12):
        raise _constant(name, format_number(lowest), "every row")
    return NumberCondition(name, _mean(column, sample), lowest, highest)


def _constant(name: str, value: str, rows: str) -> InputError:
    found = f"The column {quote(name)} is constant: {rows} has the same value, {value}"
    return InputError(f"{found}. Its effect on life cannot be seen, so leave it out.", "covariate")


def _check_size(conditions: dict[str, Covariate], failures: int) -> None:
    terms = sum(len(condition.term_names) for condition in conditions.values())
    needed = terms + 2  # one more for the scale, and one for the shape
    if terms > MOST_TERMS:
        cause = f"the most is {MOST_TERMS}"
    elif failures < needed:
        cause = f"that takes at least {needed} failures, not {failures}"
    else:
        return
    found = f"Fitting {listing(list(conditions))} needs {count_of(terms, 'coefficient')}, and {cause}."
    raise InputError(f"{found} Use fewer conditions, or fewer labels.", "covariate")


def _check_distinct(columns: list[str], correlations: Floats) -> None:
    """Raises InputError at the first term that the terms before it predict exactly (collinearity).

    `correlations` is the terms' correlation matrix, and `columns` names the column behind each term.
    """
    for term in range(1, len(columns)):
        multiples = np.linalg.solve(correlations[:term, :term], correlations[:term, term])
        if 1 - multiples @ correlations[:term, term] < _LEAST_OWN_VARIANCE:
            involved = [*np.flatnonzero(abs(multiples) > 1e-3), term]
            names = listing(list(dict.fromkeys(columns[place] for place in involved)))
            raise InputError(
                f"The columns {names} repeat each other, so their effects cannot be told apart. Leave one out.",
                "covariate",
            )


def _spelt_as(text: str, names: tuple[str, ...]) -> str | None:
    """The one of `names` that matches `text`, ignoring case and the spaces around `text`; None if there is none."""
    if text in names:
        return text
    return next((name for name in names if name.casefold() == text.strip().casefold()), None)
