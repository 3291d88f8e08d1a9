"""A breakdown of a history's repairs, spending and downtime: by unit, by the values of a column, or by its words.

It feeds two pictures. The Pareto chart ranks the totals. The jack-knife diagram sets how often a kind of job comes
against what one job takes, on log axes, and so tells chronic trouble (often) from acute (dear or long).
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Floats, Integers
from ..caching import remembered
from ..data.dataset import Dataset
from ..data.history import History
from ..errors import InputError
from ..intake.cells import arrow
from ..intake.cells.labels import BLANK
from ..lexicon import says
from .downtime import downtime_of
from .jobs import all_jobs, times_down
from .words import is_free_text, mentions_in

Measure = Literal["spend", "downtime", "repairs"]
BY_UNIT = "Unit"  # stands for the history's own units, unless a column has this name

_NEARLY_ALL = 0.9  # of the jobs: a word in more of them, such as the one filtered on, tells them no further apart
_SHORTEST_FORM, _COMMON = 3, 0.2  # letters, and jobs as a share of the longer word's
_MOST_JOBS_UNASKED = 200_000  # more would slow an answer that nobody asked to have broken down


@dataclass(frozen=True, eq=False)
class Breakdown:
    """The totals for each value, word or unit. Planned jobs add to `spend` and `downtime`, and not to `repairs`.

    Attributes
    ----------
    column : str
        The column's heading.
    by : {"unit", "value", "word"}
        What `names` holds. A job counts under each of its words, so the totals of words overlap.
    names : list of str
        The values, words or units that have a job.
    jobs : array
        The number of jobs under each name, planned or not.
    amounts : dict of arrays
        The total under each name, for each measure that the history has.
    totals : dict of float
        Each measure over the whole history.
    job_count : int
        The number of jobs in the whole history.
    largest_job : array, optional
        The largest single job under each value or word, by the first measure.
    """

    column: str
    by: Literal["unit", "value", "word"]
    names: list[str]
    jobs: Floats
    amounts: dict[Measure, Floats]
    totals: dict[Measure, float]
    job_count: int
    largest_job: Floats | None = None

    def ranked(self, measure: Measure) -> Integers:
        """The indices into `names`, the largest total of `measure` first, without any word in over 90% of the jobs."""
        order = np.argsort(-self.amounts[measure], kind="stable")
        if self.by == "word":
            return order[self.jobs[order] <= _NEARLY_ALL * self.job_count]
        return order

    def shares(self, measure: Measure) -> Floats:
        """Each name's total as a share of the history's."""
        return self.amounts[measure] / (self.totals[measure] or 1)

    def per_job(self, measure: Measure) -> Floats:
        """For each name, the mean amount of `measure` in one of its jobs."""
        return self.amounts[measure] / self.jobs

    def short_form(self, place: int) -> str | None:
        """A common word that starts `names[place]` and may be short for it, as "cyl" is for "cylinder"; or None."""
        word = self.names[place]
        for length in range(_SHORTEST_FORM, len(word)):
            short = word[:length]
            if short in self.names and self.jobs[self.names.index(short)] >= _COMMON * self.jobs[place]:
                return short
        return None

    def is_in_nearly_every_job(self, place: int) -> bool:
        """Whether the word `names[place]`, with its short and long forms, is counted in over 90% of the jobs.

        It is always False in a breakdown by value or by unit.
        """
        if self.by != "word":
            return False
        stem = self.short_form(place) or self.names[place]
        forms = [name.startswith(stem) for name in self.names]
        return bool(self.jobs[forms].sum() > _NEARLY_ALL * self.job_count)

    def jack_knife_limits(self, measure: Measure, shown: Integers) -> tuple[float, float]:
        """The number of jobs above which a name is chronic, and the amount for one job above which it is acute.

        They are the mean number of jobs among the names `shown`, and the mean of all the history's jobs.
        """
        return float(self.jobs[shown].mean()), self.totals[measure] / self.job_count


def job_amounts(history: History) -> dict[Measure, Floats]:
    """For each measure that the history has, what each of `all_jobs` adds to it.

    The measures come in the order spend, downtime, repairs. An unknown amount is 0, and a planned job is 0 repairs.
    """
    jobs = all_jobs(history)
    amounts: dict[Measure, Floats] = {}
    if jobs.cost is not None and (jobs.cost > 0).any():
        amounts["spend"] = np.nan_to_num(jobs.cost)
    if (downtimes := times_down(jobs)) is not None:
        amounts["downtime"] = np.nan_to_num(downtimes)
    amounts["repairs"] = (np.arange(jobs.repairs) < history.repairs).astype(float)
    return amounts


@remembered
def break_down(data: Dataset, column: str) -> Breakdown:
    """Total a history's jobs by the values of a column, or by its words if it holds free text.

    Parameters
    ----------
    data : Dataset
        Work orders, with the table that they were read from.
    column : str
        A heading in the orders or in the register, or `BY_UNIT`, which needs no table.

    Returns
    -------
    Breakdown
    """
    history, records = data.history, data.records
    assert history
    jobs, amounts = all_jobs(history), job_amounts(history)
    if column == BY_UNIT and not (records and BY_UNIT in records.columns):
        return by_unit(history)
    if records is None or jobs.row is None:
        raise InputError("A breakdown by a column needs the file that these records were read from.", "breakdown")
    column = records.resolve(column)
    labels = records.labels(column)
    codes, count = labels.codes[jobs.row], len(labels.spellings)
    uses = np.bincount(codes, minlength=count)
    sums = {measure: np.bincount(codes, each, count).astype(float) for measure, each in amounts.items()}
    if (downtime := downtime_of(history)) and _is_fixed_for_each_unit(codes, jobs):
        # Each value holds whole units, whose overlapping downtimes count once, as they do in availability.
        units, first_jobs = np.unique(jobs.unit, return_index=True)
        sums["downtime"] = np.bincount(codes[first_jobs], downtime.down[units], count).astype(float)
    totals = {measure: float(each.sum()) for measure, each in sums.items()}
    used = np.flatnonzero(uses)
    largest = _largest_in_each(codes, next(iter(amounts.values())), count)
    if not is_free_text(labels.spellings, uses) or _is_fixed_for_each_unit(codes, jobs):
        sums = {measure: each[used] for measure, each in sums.items()}
        names = labels.names(used)
        return Breakdown(column, "value", names, uses[used].astype(float), sums, totals, jobs.repairs, largest[used])

    mentions = mentions_in(arrow.take(labels.spellings, used))
    texts = used[mentions.text]

    def by_word(by_text: Floats | Integers) -> Floats:
        return np.bincount(mentions.word, by_text[texts], len(mentions.words)).astype(float)

    sums = {measure: by_word(each) for measure, each in sums.items()}
    largest = _largest_in_each(mentions.word, largest[texts], len(mentions.words))
    return Breakdown(column, "word", mentions.words, by_word(uses), sums, totals, jobs.repairs, largest)


def _largest_in_each(bins: Integers, amounts: Floats, count: int) -> Floats:
    largest = np.zeros(count)
    np.maximum.at(largest, bins, amounts)
    return largest


@remembered
def by_unit(history: History) -> Breakdown:
    """The breakdown by the history's own units. Downtimes of one unit that overlap count once, as in availability."""
    jobs, count = all_jobs(history), len(history.names)
    sums = {
        measure: np.bincount(jobs.unit, each, count).astype(float) for measure, each in job_amounts(history).items()
    }
    if downtime := downtime_of(history):
        sums["downtime"] = downtime.down
    uses = np.bincount(jobs.unit, minlength=count)
    used = np.flatnonzero(uses)
    return Breakdown(
        column=BY_UNIT,
        by="unit",
        names=[history.names[unit] for unit in used.tolist()],
        jobs=uses[used].astype(float),
        amounts={measure: each[used] for measure, each in sums.items()},
        totals={measure: float(each.sum()) for measure, each in sums.items()},
        job_count=jobs.repairs,
    )


def _is_fixed_for_each_unit(codes: Integers, jobs: History) -> bool:
    """Whether all the jobs of a unit have the same code, as they do for its name, its class or its make."""
    of_unit = np.zeros(len(jobs.names), codes.dtype)
    of_unit[jobs.unit] = codes
    return bool((of_unit[jobs.unit] == codes).all())


def columns_to_offer(data: Dataset) -> list[str]:
    """The columns worth a place in a list to break down by: all but those headed as amounts or as dates."""
    columns = data.records.columns if data.records else ()
    amounts = ("cost", "time", "duration", "calendar", "meter")
    names = ("class", "remark", "failure_mode", "person")  # as in "Cost type" or "Downtime cause"
    return [column for column in columns if not says(column, *amounts) or says(column, *names)]


def part_column(data: Dataset) -> str | None:
    """The heading of the column that best says what each job was about: a part or a cause, or else a description.

    It is None if there is no such column, or if the history has over 200,000 repairs.
    """
    assert data.history
    if data.history.repairs > _MOST_JOBS_UNASKED:
        return None
    return _telling_column(data, "part_heading") or description_column(data)


def description_column(data: Dataset) -> str | None:
    """The heading of the column that describes each job in words, or None if there is none."""
    return _telling_column(data, "description_heading")


@remembered
def _telling_column(data: Dataset, entry: str) -> str | None:
    """The first column whose heading matches the lexicon's `entry` and whose words tell jobs apart, or None."""
    history, records = data.history, data.records
    assert history
    jobs = all_jobs(history)
    if records is None or jobs.row is None:
        return None
    for column in columns_to_offer(data):
        if not says(column, entry):
            continue
        labels = records.labels(column)
        codes = labels.codes[jobs.row]
        used = np.flatnonzero(np.bincount(codes))
        texts = [name for name in labels.names(used[:50]) if name != BLANK]
        has_words = any(letter.isalpha() for text in texts for letter in text)
        if len(used) > 1 and has_words and not _is_fixed_for_each_unit(codes, jobs):
            return column
    return None
