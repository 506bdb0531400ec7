"""What Moodle, Canvas and Blackboard say of a file through its name. book/grading.md has sources.

A student chooses the end of each name, and all that is inside a zip of their own. So the outermost
name that fits decides, and each pattern stops at the first place where it could.
"""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from seirlib.io.text_files import encoding_of
from seirlib.teaching.marking.archives import File

MOODLE, BLACKBOARD, CANVAS = "Moodle", "Blackboard", "Canvas"

# Moodle turns each underscore in a person's name into a space.
_MOODLE = re.compile(r"(?P<name>[^_]*)_(?P<id>[0-9]{1,20})_assignsubmission_")
_BLACKBOARD = re.compile(
    r"(?P<prefix>[^_]*_.+?)_attempt_(?P<stamp>[0-9]{4}(?:-[0-9]{2}){5})(?:(?P<receipt>\.txt$)|_)"
)
_CANVAS = re.compile(
    r"(?:(?=(?:LATE_)?anon_)|(?P<name>[^A-Z\s.]*?)_)(?:(?P<late>LATE|late)_)?"
    r"(?P<id>[0-9]{1,20}|anon_[A-Za-z0-9]{5})_"
    r"(?:(?P<upload>[0-9]{1,20})_|(?:text|link)\.html$)"
)
_DATE = re.compile(r"20[0-9]{2}_[01][0-9]|20[0-9]{2}[01][0-9][0-3][0-9]_[0-2][0-9][0-5][0-9]")


@dataclass(frozen=True)
class Account:
    """A student as a platform knows them. `id` is the platform's own, seldom a student number."""

    platform: str
    id: str

    def __str__(self) -> str:
        kind = "participant" if self.platform == MOODLE else "user"
        return f"{self.platform} {kind} {self.id}"


@dataclass(frozen=True)
class Origin:
    """The platform's word on a file. None of it can be set by the student."""

    account: Account
    name: str = ""
    order: tuple[int, ...] = ()  # greater for a later submission
    times: tuple[str, ...] = ()  # when it was handed in, as printed, with the best source first
    late: bool | None = None  # by Canvas's own due date
    receipt: bool = False  # the file is Blackboard's own


def origins(files: Sequence[File]) -> list[Origin | None]:
    """The origin of each file, or None if no platform named it."""
    names: dict[tuple[str, ...], dict[str, bytes | None]] = defaultdict(dict)
    for file in files:
        for i, name in enumerate(file.parts):
            names[file.parts[:i]][name] = file.content if i == len(file.parts) - 1 else None
    read = {folder: _read_folder(inside) for folder, inside in names.items()}
    crowded = {
        folder: len({origin.account for origin in found.values()}) > 1
        or any(origin.receipt for origin in found.values())
        for folder, found in read.items()
    }

    def is_upload(file: File, i: int) -> bool:
        """Whether part i is a student's file, and not a lecturer's folder or zip of any name."""
        if i == len(file.parts) - 1:
            return True
        within_zip = any(part.lower().endswith(".zip") for part in file.parts[:i])
        return file.parts[i].lower().endswith(".zip") and (within_zip or crowded[file.parts[:i]])

    def origin(file: File) -> Origin | None:
        for i, name in enumerate(file.parts):
            found = read[file.parts[:i]].get(name)
            if found and (found.account.platform == MOODLE or is_upload(file, i)):
                return found
        return None

    return [origin(file) for file in files]


def _read_folder(contents: dict[str, bytes | None]) -> dict[str, Origin]:
    """The origins of one folder's names. A name that fits two platforms goes with the majority."""
    readings = [_moodle(contents), _blackboard(contents), _canvas(contents)]
    found: dict[str, Origin] = {}
    for reading in sorted(readings, key=len, reverse=True):
        found = reading | found
    return found


def _moodle(contents: dict[str, bytes | None]) -> dict[str, Origin]:
    return {
        name: Origin(Account(MOODLE, match["id"]), match["name"])
        for name in contents
        if (match := _MOODLE.match(name))
    }


def _canvas(contents: dict[str, bytes | None]) -> dict[str, Origin]:
    found = {}
    for name in contents:
        match = _CANVAS.match(name)
        # answers_2026_12_21.json is not from user 2026.
        if not match or _DATE.fullmatch(f"{match['id']}_{match['upload']}"):
            continue
        if match["name"] != "gradebook":  # Blackboard's own zip, with a course's number next
            account, order = Account(CANVAS, match["id"]), (int(match["upload"] or 0),)
            found[name] = Origin(account, match["name"] or "", order, late=bool(match["late"]))
    return found


def _blackboard(contents: dict[str, bytes | None]) -> dict[str, Origin]:
    matches = {name: match for name in contents if (match := _BLACKBOARD.match(name))}
    receipts = {
        (match["prefix"], match["stamp"]): _receipt(contents[name] or b"", match["prefix"])
        for name, match in matches.items()
        if match["receipt"]
    }
    people = {prefix: receipt[:2] for (prefix, _), receipt in receipts.items() if receipt[1]}
    guessed = _usernames({match["prefix"] for match in matches.values()})
    found = {}
    for name, match in matches.items():
        prefix, stamp = match["prefix"], match["stamp"].split("-")
        person, username = people.get(prefix, ("", guessed[prefix]))
        time = f"{'-'.join(stamp[:3])} {':'.join(stamp[3:])}"
        origin = Origin(Account(BLACKBOARD, username), person, tuple(map(int, stamp)), (time,))
        if printed := receipts.get((prefix, match["stamp"]), ("", "", ""))[2]:
            origin = replace(origin, times=(printed, time))
        found[name] = replace(origin, receipt=bool(match["receipt"]))
    return found


def _receipt(content: bytes, prefix: str) -> tuple[str, str, str]:
    """The name, username and time at the head of a receipt. The student wrote what lies below."""
    lines = [*content[:2000].decode(encoding_of(content), "replace").splitlines(), "", "", ""]
    who = re.fullmatch(r"[^:]*:(.*)\(([^()]+)\)", lines[0].strip())
    if not who or not prefix.endswith(f"_{who[2]}"):
        return "", "", ""
    label, _, time = lines[2].partition(":")
    return who[1].strip(), who[2], time.strip() if label == "Date Submitted" else ""


def _usernames(prefixes: set[str]) -> dict[str, str]:
    """The username in each "assignment_username", where either half may hold underscores."""
    shared = os.path.commonprefix(sorted(prefixes)).rfind("_") + 1
    names = {prefix: prefix[shared or prefix.rfind("_") + 1 :] for prefix in prefixes}
    uses = Counter(names.values())
    return {prefix: name if uses[name] == 1 else prefix for prefix, name in names.items()}
