"""An inspection schedule on the calendar: as a dated table, and as an iCalendar file (RFC 5545)."""

import hashlib
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from ..errors import InputError
from ..models.inspection import InspectionResult

_DAY = 86_400
CALENDAR_UNITS = {
    "seconds": 1,
    "minutes": 60,
    "hours": 3600,
    "days": _DAY,
    "weeks": 7 * _DAY,
    "months": 365.25 / 12 * _DAY,
    "years": 365.25 * _DAY,
}


def calendar_unit(name: str) -> str | None:
    plural = name.strip().lower().removesuffix("s") + "s"
    return plural if plural in CALENDAR_UNITS else None


def inspection_dates(result: InspectionResult, start: date, unit: str, use_per_unit: float = 1.0) -> list[date]:
    """Whole days if inspections are days apart, else moments. Age grows by `use_per_unit` in each `unit`."""
    known = calendar_unit(unit)
    if known is None:
        raise InputError(f"Dates need a time unit of {', '.join(CALENDAR_UNITS)}, not {unit[:40]!r} (--time-unit).")
    seconds = [age / use_per_unit * CALENDAR_UNITS[known] for age in result.times]
    whole_days = min(later - earlier for earlier, later in zip([0, *seconds], seconds, strict=False)) >= 3 * _DAY
    try:
        if whole_days:
            return [start + timedelta(days=round(elapsed / _DAY)) for elapsed in seconds]
        return [datetime.combine(start, time()) + timedelta(seconds=round(elapsed)) for elapsed in seconds]
    except OverflowError:
        raise InputError("The schedule runs past the year 9999. Check the time unit.") from None


def dated_table(result: InspectionResult, dates: list[date]) -> dict[str, list[Any]]:
    return result.table() | {"date": [str(moment) for moment in dates]}


def to_ics(dates: list[date]) -> bytes:
    # The same schedule keeps its identifiers, so importing it twice adds nothing.
    plan = hashlib.sha256(repr(dates).encode()).hexdigest()[:16]
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//repairlimit//inspection schedule//EN"]
    for number, moment in enumerate(dates, 1):
        stamp = moment.isoformat().replace("-", "").replace(":", "")
        lines += [
            "BEGIN:VEVENT",
            f"UID:{plan}-{number}@repairlimit",
            f"DTSTAMP:{datetime.now(UTC):%Y%m%dT%H%M%SZ}",
            f"DTSTART:{stamp}" if isinstance(moment, datetime) else f"DTSTART;VALUE=DATE:{stamp}",
            f"SUMMARY:Inspection {number} of {len(dates)}",
            "END:VEVENT",
        ]
    return "\r\n".join([*lines, "END:VCALENDAR", ""]).encode()
