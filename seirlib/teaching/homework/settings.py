"""Read and check the TOML file that sets a homework."""

import math
import re
import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from seirlib.io.text_files import encoding_of, read_at_most

FORMAT = 1
MAX_BYTES = 100_000
_COUNTS = ("latest", "best")
_KEYS = "format name title instructions deadline zone count attempts private late exercises".split()


@dataclass(frozen=True)
class Late:
    """Work loses `percent_per_day` for each day or part of one, and all after `days` days.

    Work within `grace_minutes` of the deadline is on time. By default, late work earns nothing.
    """

    percent_per_day: float = 100
    days: float = math.inf
    grace_minutes: float = 0

    def __str__(self) -> str:
        grace = f"Up to {self.grace_minutes:g} minutes late counts as on time. "
        grace = grace if self.grace_minutes else ""
        if self.percent_per_day == 100 or not self.days:
            return f"{grace}Late work earns nothing."
        rule = f"loses {self.percent_per_day:g}% of its marks for each day or part of a day"
        rule = rule if self.percent_per_day else "keeps its marks"
        last = f"{self.days:g} day{'' if self.days == 1 else 's'}"
        end = f" After {last} it earns nothing." if self.days < math.inf else ""
        return f"{grace}Late work {rule}.{end}"


def suggestion(name: str, known: Collection[str]) -> str:
    """A sentence that offers the nearest known name, if one is near."""
    return "".join(f" Did you mean {near!r}?" for near in get_close_matches(name, known, 1))


def read_settings(path: Path) -> dict[str, Any]:
    """The file's settings, checked, with the defaults filled in."""
    stated = _toml(path)
    if type(stated.get("format")) is not int or stated["format"] != FORMAT:
        raise ValueError(f"it must have the line format = {FORMAT}, or needs a newer seirlib.")
    _only(stated, _KEYS, "")
    name = _text(stated, "name", "")
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}", name):
        raise ValueError('give it a name of up to 40 letters, digits and hyphens: name = "week-1".')
    count = _text(stated, "count", "latest")
    if count not in _COUNTS:
        raise ValueError(f"count must be one of {', '.join(map(repr, _COUNTS))}, not {count!r}.")
    # A student can put any number of guesses in an answer file, so "best" needs a limit.
    attempts = stated.get("attempts", 3 if count == "best" else 1)
    if type(attempts) is not int or attempts < 1 or (count != "best" and attempts != 1):
        raise ValueError('attempts must be a whole number from 1, and goes with count = "best".')
    private = _text(stated, "private", "")
    weights, fixed = _exercises(stated.get("exercises"))
    return {
        "name": name,
        "title": _text(stated, "title", name),
        "instructions": _text(stated, "instructions", ""),
        "deadline": _deadline(stated.get("deadline"), _text(stated, "zone", "")),
        "late": _late(stated.get("late", {})),
        "count": count,
        "attempts": attempts,
        "private": path.parent / Path(private).expanduser() if private else None,
        "weights": weights,
        "fixed": fixed,
    }


def _toml(path: Path) -> dict[str, Any]:
    refusal = f"it is larger than {MAX_BYTES // 1000} kB, so it is no homework file."
    content = read_at_most(path, MAX_BYTES, refusal)
    try:
        return tomllib.loads(content.decode(encoding_of(content)))
    except UnicodeError:
        raise ValueError("save it as UTF-8.") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(
            f'it is not TOML: {error}. An id needs straight quotes, as in "flows/survey" = 1, and '
            "a time needs seconds, as in 2027-02-05 17:00:00."
        ) from None


def _only(table: dict[str, Any], keys: Collection[str], where: str) -> None:
    for key in table:
        if key not in keys:
            mend = " Move it above the first [table]." if key in _KEYS else suggestion(key, keys)
            raise ValueError(f"unknown key {key!r}{where}.{mend} The keys are {', '.join(keys)}.")


def _text(table: dict[str, Any], key: str, default: str) -> str:
    value = table.get(key, default)
    if not isinstance(value, str):
        raise ValueError(f"{key} must be text, in quotes.")
    return value.strip()


def _number(value: Any, what: str, most: float) -> float:
    if type(value) not in (int, float) or not 0 <= value <= most:
        raise ValueError(f"{what} must be a number from 0 to {most:,}, not {value!r}.")
    return float(value)


def _deadline(time: Any, zone_name: str) -> datetime:
    example = 'deadline = 2027-02-05 17:00:00 and zone = "Europe/London"'
    if isinstance(time, str) and ":" in time:
        try:
            time = datetime.fromisoformat(time.strip())
        except ValueError:
            pass
    if not isinstance(time, datetime) or not 1970 < time.year < 9999:
        raise ValueError(f"the deadline needs a date and a time of day, as in {example}.")
    if not zone_name:
        if time.tzinfo is None:
            raise ValueError(f"the deadline needs a zone, as in {example}.")
        return time
    try:
        zone = ZoneInfo(zone_name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f'unknown zone {zone_name!r}. Name a city: "Europe/London".') from None
    if time.tzinfo is not None:
        if time.utcoffset() != time.astimezone(zone).utcoffset():
            raise ValueError(f"the deadline's offset is not that of {zone} then. Leave one out.")
        return time.astimezone(zone)
    local = time.replace(tzinfo=zone)
    if local.utcoffset() != local.replace(fold=1).utcoffset():
        raise ValueError(f"the clocks change at {time} in {zone}. Choose another hour.")
    return local


def _late(table: Any) -> Late:
    if not isinstance(table, dict):
        raise ValueError("give the late rule under [late], as in percent_per_day = 10.")
    limits = {"percent_per_day": 100, "days": 1000, "grace_minutes": 100_000}
    _only(table, limits, " in [late]")
    rule = {key: _number(value, key, limits[key]) for key, value in table.items()}
    if 0 < rule.get("percent_per_day", 0) < 1:
        raise ValueError("percent_per_day is a percentage: write 10 for a tenth.")
    if rule.get("days", 0) % 1:
        raise ValueError("days must be a whole number.")
    if rule.get("days") and "percent_per_day" not in rule:
        raise ValueError("say what those days cost, with percent_per_day. It may be 0.")
    return Late(**rule)


def _exercises(table: Any) -> tuple[dict[str, float], set[str]]:
    """Each exercise's weight, and the ids of those to be set just as in the book."""
    if not isinstance(table, dict) or not table:
        raise ValueError('list each exercise and its weight under [exercises]: "flows/survey" = 2.')
    weights, fixed = {}, set()
    for stated, entry in table.items():
        if (name := stated.strip()) in _KEYS:
            raise ValueError(f"move {name} above the first [table].")
        if name in weights:
            raise ValueError(f"{name} is set twice.")
        entry = entry if isinstance(entry, dict) else {"weight": entry}
        _only(entry, ["weight", "fixed"], f" for {name}")
        weights[name] = _number(entry.get("weight", 1), f"the weight of {name}", 1000)
        if not isinstance(entry.get("fixed", False), bool):
            raise ValueError(f"fixed must be true or false, for {name}.")
        if entry.get("fixed"):
            fixed.add(name)
    if not any(weights.values()):
        raise ValueError("every weight is 0.")
    return weights, fixed
