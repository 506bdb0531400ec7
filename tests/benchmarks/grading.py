"""Grading 500 students with their own numbers, against 500 on the book at release 0.1.0.

Times are CPU seconds of the whole command.
"""

import csv
import random
import tempfile
import zipfile
from pathlib import Path

from release import ROOT, python, released
from timing import header, row, spell

import seirlib as sl
from seirlib.teaching.contents import load_variants
from seirlib.teaching.exercises.answers import Answers
from seirlib.teaching.homework.assignment import read_assignment

STUDENTS = 500
# It runs under the release too, so that the release is timed on its own exercises.
BOOK_CLASS = """
import random, sys
from pathlib import Path
import seirlib as sl
from seirlib.course.contents import load_sheets
from seirlib.exercises.answers import Answers
exercises = [exercise for sheet in load_sheets().values() for exercise in sheet.values()]
for student in range(int(sys.argv[2])):
    answers, draw = Answers(f"Student {student}"), random.Random(student)
    for exercise in exercises:
        right = exercise.describe(exercise.answer)
        tries = [f"({right})*{draw.random()}", f"{right} + {draw.random()}", right]
        if isinstance(exercise, sl.Choice):
            tries = [[draw.choice(exercise.options)] for _ in range(3)]
        for answer in tries:
            answers.add(exercise.id, {"answer": answer})
    Path(sys.argv[1], f"{student}.json").write_bytes(answers.to_bytes())
print(len(exercises))
"""


def write_homework(folder, names):
    """A Moodle export in which each student gets about 7 in 10 right. Returns each one's score."""
    listed = "".join(f'"{name}" = 1\n' for name in names)
    (folder / "hw.toml").write_text(
        'format = 1\nname = "bench"\ndeadline = 2027-02-05 17:00:00\nzone = "Europe/London"\n'
        f'count = "best"\n[exercises]\n{listed}'
    )
    assignment = read_assignment(folder / "hw.toml", ROOT)
    assignment.ensure_secret()
    heading = (
        "Identifier,Full name,ID number,Grade,Last modified (submission),Last modified (grade)"
    )
    lines, scores = [heading], {}
    with zipfile.ZipFile(folder / "moodle.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for i in range(STUDENTS):
            number, name, draw = f"s{i:05}", f"Student {i}", random.Random(i)
            exercises = assignment.exercises_for(number)
            answers = Answers(name, homework=assignment.stamp(number, exercises))
            scores[number] = 0
            for exercise in exercises.values():
                succeeds = draw.random() < 0.7
                scores[number] += succeeds
                for answer in attempts(exercise, succeeds, draw):
                    answers.add(exercise.id, {"answer": answer})
            archive.writestr(f"{name}_{i}_assignsubmission_file/a.json", answers.to_bytes())
            lines.append(f'Participant {i},{name},{number},,"Friday, 5 February 2027, 9:00 AM",-')
    (folder / "worksheet.csv").write_text("\n".join(lines))
    return scores


def attempts(exercise, succeeds, draw):
    """Two wrong answers that no one else types, and then the right one or a third."""
    if isinstance(exercise, sl.Choice):
        wrong = [[draw.choice(list(exercise.wrong))] for _ in range(3)]
        return [*wrong[:2], exercise.key["answer"] if succeeds else wrong[2]]
    right = exercise.describe(exercise.answer)
    wrong = [f"({right})*{draw.uniform(1e3, 2e3)} + {draw.uniform(1, 2)}" for _ in range(3)]
    return [*wrong[:2], right if succeeds else wrong[2]]


def time_homework(folder, names):
    folder.mkdir()
    scores, sheet = write_homework(folder, names), folder / "worksheet.csv"
    options = ["--homework", folder / "hw.toml", "--class", sheet, "--out", folder / "out.csv"]
    seconds, _ = python(ROOT, "-m", "seirlib", "grade", folder / "moodle.zip", *options)
    with (folder / "out.csv").open(encoding="utf-8-sig") as file:
        if {line["id"]: int(line["score"]) for line in csv.DictReader(file)} != scores:
            raise SystemExit("The marks are not those that the class was made to earn.")
    return seconds


def main():
    header(f"`seirlib grade`: {STUDENTS} students, 3 attempts each", "CPU time", "Against 0.1.0")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        release, book = released(folder), folder / "book"
        book.mkdir()
        count = int(python(release, "-c", BOOK_CLASS, book, STUDENTS)[1])
        base, _ = python(release, "-m", "seirlib", "grade", book, "--out", folder / "out.csv")
        row(f"Release 0.1.0: the {count} exercises of its book", spell(base), "1")
        every = [f"{v.chapter}/{name}" for v in load_variants(ROOT).values() for name in v]
        few = every[:: max(1, len(every) // 10)][:10]
        for work, names in (
            (f"A homework of {len(few)} variants and a misprinted model", [*few, "misprint/1"]),
            (f"A homework of all {len(every)} variants", every),
        ):
            seconds = time_homework(Path(tempfile.mkdtemp(dir=folder), "class"), names)
            row(f"{work}, with feedback pages", spell(seconds), f"{seconds / base:.2f}")
