"""The part of a history that can show what a repair does: the units' lives from new.

The fits need true ages. A left-truncated unit, whose early jobs are missing, has an unknown virtual age, and counting
it as new can turn wear-out into its opposite. So it is left out, or used from a job that is known to renew it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...caching import remembered
from ...cautions import Caution, Weight
from ...data.history import History
from ...errors import InputError
from ...units import count_of
from .gaps import NO_JOB, Gaps

ALL_JOBS, OTHER_JOBS = "all", "(other)"  # the names of kinds that the file does not spell
FEWEST_FAILURES, FEWEST_REPEATED = 5, 3
_MOST_KINDS = 6
_NEARLY_NEW = 0.1  # of the mean time between jobs: a unit first watched at this age has hardly missed one


@dataclass(frozen=True, eq=False)
class Lives:
    """Stretches of a history that each begin with a unit as good as new.

    Attributes
    ----------
    gaps : Gaps
        Its `unit` numbers the lives, and its ages count from the start of each.
    owner : array of int
        For each life, its unit's place in the history.
    unused : int
        The number of units that have no such stretch.
    notes : tuple of str
        What was left out or joined.
    """

    gaps: Gaps
    owner: Integers
    unused: int
    notes: tuple[str, ...]


class _Rows(NamedTuple):
    """Jobs, and the end of each unit's records."""

    unit: Integers
    age: Floats
    failed: Flags
    kind: Integers

    def take(self, rows: Integers | Flags) -> "_Rows":
        return _Rows(self.unit[rows], self.age[rows], self.failed[rows], self.kind[rows])


def kinds_of(history: History) -> tuple[str, ...]:
    """The names of the history's kinds of job."""
    if history.kinds:
        return history.kinds
    return ("repair", "planned") if history.planned else (ALL_JOBS,)


def find_kind(history: History, name: str, option: str) -> int:
    """The index in `history.kinds` of the kind of job called `name`, ignoring case.

    Raises InputError if there is none. `option` is the setting that gave the name, for that error to point to.
    """
    if not history.kinds:
        raise InputError(f"To tell the jobs of kind {name[:40]!r}, name the column that holds it.", "kind_column")
    for place, kind in enumerate(history.kinds):
        if kind.casefold() == name.strip().casefold():
            return place
    listed = ", ".join(kind[:40] for kind in history.kinds[:10])
    raise InputError(f"No job is of kind {name[:40]!r}. The kinds are {listed}.", option)


def watched_from_new(history: History) -> Flags:
    """For each unit, whether its true age is known and its records begin before it is likely to have had a job."""
    jobs = history.repairs + len(history.planned or ())
    return ~history.from_first_record & (history.start <= _NEARLY_NEW * history.exposure / max(jobs, 1))


@remembered
def lives_of(history: History, renewing_value: str = "") -> Lives:
    """Cut a history into lives and gaps.

    Parameters
    ----------
    history : History
    renewing_value : str, optional
        A kind of job that is known to leave a unit as good as new. Each such job starts a new life.
    """
    renewing = find_kind(history, renewing_value, "renewing_value") if renewing_value else None
    rows, joined = _in_order(history, renewing)

    opens_unit = np.diff(rows.unit, prepend=-1) != 0
    follows_renewal = np.roll(rows.kind == renewing, 1) & ~opens_unit
    opens_life = opens_unit | follows_renewal
    life = np.cumsum(opens_life) - 1
    born = np.where(follows_renewal, np.roll(rows.age, 1), 0.0)[opens_life]
    is_known = (follows_renewal | watched_from_new(history)[rows.unit])[opens_life]
    age = rows.age - born[life]
    kept = is_known[life] & (age > 0)

    kind = np.where(rows.kind == renewing, NO_JOB, rows.kind)[kept]
    kind, names = _commonest_kinds(kind, kinds_of(history))
    gaps = Gaps(life[kept], age[kept], rows.failed[kept], kind, names)
    unused = len(history.names) - len(np.unique(rows.unit[is_known[life]]))

    notes: list[str] = []
    if unused:
        notes.append(_left_out(history, unused))
    if joined:
        notes.append(
            f"Jobs on one unit at one age count as one visit, which joined {count_of(joined, 'job')} to others."
        )
    if OTHER_JOBS in names:
        notes.append(f"The {_MOST_KINDS - 1} commonest kinds of job have effects of their own, and the rest share one.")
    return Lives(gaps, rows.unit[opens_life], unused, tuple(notes))


def _in_order(history: History, renewing: int | None) -> tuple[_Rows, int]:
    """The jobs and the ends of records by unit and age, one row for each age, and the number of jobs merged.

    A gap of no length has no likelihood. Of jobs at one age, the one that probably did most gives the visit its kind:
    one of the kind numbered `renewing`, which leaves a unit as good as new, or else a planned one, or else the rarest.
    """
    units, repairs = np.arange(len(history.names)), history.repairs
    repair_kind = np.zeros(repairs, np.intp) if history.kind is None else history.kind
    parts = [
        _Rows(history.unit, history.age, np.ones(repairs, bool), repair_kind),
        _Rows(units, history.end, np.zeros(len(units), bool), np.full(len(units), NO_JOB)),
    ]
    if planned := history.planned:
        planned_kind = np.ones(len(planned), np.intp) if planned.kind is None else planned.kind
        parts.append(_Rows(planned.unit, planned.age, np.zeros(len(planned), bool), planned_kind))
    rows = _Rows(*map(np.concatenate, zip(*parts, strict=True)))

    is_job = rows.kind != NO_JOB
    commonness = np.bincount(rows.kind + 1)[rows.kind + 1]
    rows = rows.take(np.lexsort((-commonness, ~rows.failed, rows.kind == renewing, is_job, rows.age, rows.unit)))
    opens_visit = (np.diff(rows.unit, prepend=-1) != 0) | (np.diff(rows.age, prepend=-1) != 0)
    has_failure = np.logical_or.reduceat(rows.failed, np.flatnonzero(opens_visit))
    visits = rows.take(np.append(opens_visit[1:], True))._replace(failed=has_failure)
    return visits, int(is_job.sum() - np.count_nonzero(visits.kind != NO_JOB))


def _commonest_kinds(kind: Integers, names: tuple[str, ...]) -> tuple[Integers, tuple[str, ...]]:
    """Each job's kind numbered afresh, and the names that the new numbers stand for.

    `kind` holds indices into `names`. Kinds that no job has are dropped, and of more than six, all but the five
    commonest are pooled.
    """
    counts = np.bincount(kind[kind != NO_JOB], minlength=len(names))
    own = np.flatnonzero(counts)
    pooled: tuple[str, ...] = ()
    if len(own) > _MOST_KINDS:
        own, pooled = np.sort(np.argsort(-counts, kind="stable")[: _MOST_KINDS - 1]), (OTHER_JOBS,)
    renumbered = np.full(len(names), len(own))
    renumbered[own] = np.arange(len(own))
    return np.where(kind == NO_JOB, NO_JOB, renumbered[kind]), (*(names[place] for place in own), *pooled)


def check_enough(history: History, lives: Lives, *, of_effects: bool = True) -> None:
    """Raise an InputError that says what the records lack, if `lives` has too few failures to fit a new unit's law.

    With `of_effects`, also raise if too few failures follow an earlier job to show what a job does.
    """
    gaps, unused = lives.gaps, lives.unused
    if gaps.failures >= FEWEST_FAILURES and (gaps.repeated_failures >= FEWEST_REPEATED or not of_effects):
        return
    opening = "What a repair does cannot be told:"
    if unused:
        count = len(history.names)
        which = "every unit" if unused == count else f"{unused:,} of the {count:,} units"
        if history.from_first_record.any():
            lack = f"the true age of {which} is unknown. Add a register with the dates on which they entered service."
            raise InputError(f"{opening} {lack}", "assets")
        raise InputError(f"{opening} the records of {which} begin long after it was new. Add the earlier records.")
    if not gaps.repeated_failures:
        raise InputError(f"{opening} no unit failed again after a job, and only later failures show what it did.")
    raise InputError(
        f"{opening} it takes {FEWEST_FAILURES} failures, {FEWEST_REPEATED} of them after an earlier job on the same "
        f"unit. These records have {gaps.failures} and {gaps.repeated_failures}."
    )


def _left_out(history: History, unused: int) -> Caution:
    return Caution(
        "What a repair does is told only from units with records from new, which leaves out {unused:,} of {units:,}.",
        code="units-not-from-new",
        weight=Weight.ASSUMPTION,
        unused=unused,
        units=len(history.names),
    )
