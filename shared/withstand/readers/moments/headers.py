"""What the names of a force-balance test's columns, sheets and files say."""

import re
from collections.abc import Sequence
from itertools import pairwise

from withstand.errors import InputError
from withstand.messages import Message
from withstand.readers.cells import plain
from withstand.readers.layout import bare_name, simple_name
from withstand.readers.text import shown

COEFFICIENT = "coefficient"
MOMENT_UNITS = {
    "N m": 1.0,
    "N cm": 0.01,
    "N mm": 0.001,
    "kN m": 1000.0,
    "MN m": 1e6,
    "kgf m": 9.80665,
    "kgf cm": 0.0980665,
    "lbf ft": 1.3558179483314,
    "lbf in": 0.1129848290276,
    COEFFICIENT: 1.0,
}
TIME_UNITS = {"s": 1.0, "sec": 1.0, "secs": 1.0, "second": 1.0, "seconds": 1.0, "秒": 1.0, "ms": 1e-3, "msec": 1e-3}

_SPELLINGS = {simple_name(unit): unit for unit in MOMENT_UNITS if unit != "MN m"} | {
    **dict.fromkeys(("lbft", "ftlb", "ftlbf"), "lbf ft"),
    **dict.fromkeys(("lbin", "inlb", "inlbf"), "lbf in"),
    **dict.fromkeys(("", "coeff", "dimensionless"), COEFFICIENT),
}
# Mx and My are left out on purpose: laboratories differ on whether Mx is about x or from the force along x.
_ROLES = {
    "along": re.compile("along|[顺順][风風]"),
    "across": re.compile("across|crosswind|[横橫][风風]"),
    "torsion": re.compile("torsion|torque|twist|扭|^mz"),
    "angle": re.compile("^(wind)?(angle|azimuth|direction|dir|theta)(deg|degrees|rad)?$|^([风風]向角?|角度)$"),
    "time": re.compile("^(t|time|[时時][间間])(s|secs?|seconds|ms)?$"),
    "count": re.compile("^(sample|index|step)(no|number)?$"),
}
_NOT_MOMENTS = re.compile("force|shear|accel|displace")
_FORCE_UNITS = {"n", "kn", "mn", "kgf", "gf", "kg", "lb", "lbs", "lbf", "kip", "kips", "newton", "newtons"}
_FILLER = re.compile(
    r"(?:along|across|cross)(?:[-_ ]?wind)?|torsion(?:al)?|torque|twist"
    r"|moment|base|bending|^m[xyz]?(?![a-z])|\bin\b(?= )"
)
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_NUMBER = r"((?:(?<![^\W_])-)?\d+(?:\.\d+)?)"
_DEGREES = r"(?: ?[(\[](?:deg\w*|°)[)\]])?"
_TAGGED = (
    re.compile(rf"{_NUMBER}[ _]?(?:deg(?:rees?)?|°|度)(?! ?[cf]\b)"),
    re.compile(rf"(?:(?<![a-z])(?:wind)?(?:angle|azimuth|direction|dir|theta|wd)|角){_DEGREES}[-_ =:,;\t]*?{_NUMBER}"),
    re.compile(rf"^deg[-_ ]*?{_NUMBER}"),
)
_COUNTED = re.compile(r"(?:sheet|run|test|case|file|part|data|工作表)[-_ ]*\d+$")


def role(name: str) -> str | None:
    """Which of the three moments, the angle, the time or the sample's number a column's name means."""
    bare = bare_name(name)
    roles = [key for key, spelling in _ROLES.items() if spelling.search(bare)]
    return roles[0] if len(roles) == 1 and not _NOT_MOMENTS.search(bare) else None


def bracketed(label: str) -> str | None:
    match = _BRACKET.search(plain(label))
    if match is None:
        return None
    return match[1].strip() or None


def moment_unit(label: str) -> str | None:
    """The key of MOMENT_UNITS that a column's label names."""
    written = bracketed(label)
    if written is None:
        written = simple_name(_FILLER.sub("", plain(label).lower()))
        return _SPELLINGS.get(written) if written else None
    is_mega = simple_name(written) == "mnm" and written.startswith("MN")  # not mN
    return "MN m" if is_mega else _SPELLINGS.get(simple_name(written))


def is_force(label: str) -> bool:
    """Whether a column's name or unit says that it holds a force."""
    unit = bracketed(label) or _FILLER.sub("", plain(label).lower())
    is_moment = re.search(r"(?<![a-z])m[xyz](?![a-z])|moment|torque|bending", label.lower())  # as in ForceBalance.My
    return simple_name(unit) in _FORCE_UNITS or bool(
        re.search("force|shear|^f[xyz]$", bare_name(label)) and not is_moment
    )


def time_unit_s(label: str) -> float | None:
    written = bracketed(label) or re.sub("^(time|t)", "", simple_name(label))
    return TIME_UNITS.get(written.lower())


def tagged_angle(text: str) -> float | None:
    """The angle in `angle_030`, `22.5 deg` or `Wind direction: 45`."""
    angles = {float(number) for pattern in _TAGGED for number in pattern.findall(plain(text[:300]).lower())}
    return angles.pop() if len(angles) == 1 else None


def numbered_angles(names: Sequence[str], upload: str) -> list[float]:
    """The one number in which the names differ, unless that looks like a count."""
    numbers = [[float(number) for number in re.findall(_NUMBER, plain(name))] for name in names]
    if len({len(each) for each in numbers}) == 1 and not any(_COUNTED.search(name.lower()) for name in names):
        differing = [list(place) for place in zip(*numbers, strict=True) if len(set(place)) > 1]
        if len(differing) == 1 and all(high - low != 1 for low, high in pairwise(sorted(differing[0]))):
            return differing[0]
    reason = Message(
        "moments.angle.not-in-names",
        "The names {names:, } do not say which wind angle each holds. Name them like 'angle 30', or add a column "
        "'angle (deg)'.",
        names=[shown(name) for name in names[:3]],
    )
    raise InputError(reason, file=upload)
