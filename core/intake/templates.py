"""Small files of made-up records that show a layout the reader takes without any questions."""

from ..errors import InputError
from .selection import Kind

_TEMPLATES = {
    "cost": (
        "work_order,asset,type,cost",
        "WO-101,Pump A,corrective,180.00",
        "WO-102,Pump B,corrective,95.50",
        "WO-103,Pump A,corrective,1240.00",
        "WO-104,Pump C,preventive,60.00",
        "WO-105,Pump B,corrective,410.25",
        "WO-106,Pump C,corrective,3875.00",
    ),
    "duration": (
        "work_order,asset,repair_hours,finished",
        "WO-101,Pump A,1.5,yes",
        "WO-102,Pump B,0.75,yes",
        "WO-103,Pump A,6,yes",
        "WO-104,Pump C,12,no",
        "WO-105,Pump B,2.25,yes",
        "WO-106,Pump C,26.5,yes",
    ),
    "lifetime": (
        "asset,age_hours,failed",
        "Pump A,4120,yes",
        "Pump B,6350,yes",
        "Pump C,7000,no",
        "Pump D,2890,yes",
        "Pump E,5475,yes",
        "Pump F,3600,no",
    ),
}


def template_csv(kind: Kind) -> bytes:
    if kind not in _TEMPLATES:
        raise InputError("The kind of data must be cost, duration or lifetime.")
    return "".join(f"{line}\r\n" for line in _TEMPLATES[kind]).encode()
