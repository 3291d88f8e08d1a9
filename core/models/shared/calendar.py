"""An inspection schedule on the calendar: as a dated table, and as an iCalendar file (RFC 5545)."""

import hashlib
from datetime import UTC, date, datetime, time, timedelta

from ...errors import InputError
from ...units import DAY, SECONDS_IN, calendar_unit


def inspection_dates(times: tuple[float, ...], start: date, unit: str, use_per_unit: float = 1.0) -> list[date]:
    """Convert the ages in `times` to calendar dates, for a unit that is new on `start`.

    The results are plain dates if all inspections are at least three days apart, and otherwise datetimes. The unit's
    age grows by `use_per_unit` in each calendar `unit`, such as "days".
    """
    known = calendar_unit(unit)
    if known is None:
        raise InputError(f"Dates need a time unit of {', '.join(SECONDS_IN)}, not {unit[:40]!r}.", "time_unit")
    seconds = [age / use_per_unit * SECONDS_IN[known] for age in times]
    whole_days = min(later - earlier for earlier, later in zip([0, *seconds], seconds, strict=False)) >= 3 * DAY
    try:
        if whole_days:
            return [start + timedelta(days=round(elapsed / DAY)) for elapsed in seconds]
        return [datetime.combine(start, time()) + timedelta(seconds=round(elapsed)) for elapsed in seconds]
    except OverflowError:
        raise InputError("The schedule runs past the year 9999. Check the time unit.") from None


def to_ics(dates: list[date]) -> bytes:
    """An iCalendar file with one event for each inspection date."""
    # The same schedule keeps its identifiers, so importing it twice adds nothing.
    plan = hashlib.sha256(repr(dates).encode()).hexdigest()[:16]
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//repairlimit//inspection schedule//EN"]
    for number, when in enumerate(dates, 1):
        stamp = when.isoformat().replace("-", "").replace(":", "")
        lines += [
            "BEGIN:VEVENT",
            f"UID:{plan}-{number}@repairlimit",
            f"DTSTAMP:{datetime.now(UTC):%Y%m%dT%H%M%SZ}",
            f"DTSTART:{stamp}" if isinstance(when, datetime) else f"DTSTART;VALUE=DATE:{stamp}",
            f"SUMMARY:Inspection {number} of {len(dates)}",
            "END:VEVENT",
        ]
    return "\r\n".join([*lines, "END:VCALENDAR", ""]).encode()
