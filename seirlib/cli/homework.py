"""`seirlib homework`."""

import argparse
import sys
from importlib.resources import files
from pathlib import Path
from typing import Any

from seirlib.teaching.contents import load_variants


def _list(course: Path | None) -> int:
    from seirlib.teaching.homework.variants import Draw

    for variants in load_variants(course).values():
        for name in variants:
            exercise = variants.make(name, Draw("an example", name))
            start = " ".join(exercise.prompt.split())[:48]
            print(f"{exercise.id:<38} {type(exercise).__name__.lower():<8} {start}...")
    print(f"{'misprint/1':<38} {'formula':<8} A misprinted model to audit. So is misprint/2.")
    return 0


def _homework(args: argparse.Namespace) -> int:
    if args.example:
        example = files("seirlib.teaching.homework") / "static" / "example.toml"
        print(example.read_text("utf-8"), end="")
        return 0
    if args.list:
        return _list(args.course)
    if not args.file or not args.class_list:
        raise ValueError(
            "Give a homework file and a class list: seirlib homework week-1.toml --class "
            "class.csv. To start one: seirlib homework --example > week-1.toml"
        )
    from seirlib.teaching.homework.assignment import read_assignment
    from seirlib.teaching.homework.students import read_class_list

    try:
        from seirlib.teaching.homework.issuing import issue
    except ImportError as error:  # it names the extra to install
        raise ValueError(str(error)) from None

    students = read_class_list(args.class_list, args.id_column)
    assignment = read_assignment(args.file, args.course)
    out = args.out or args.file.with_name(f"{assignment.name}-handouts")
    for warning in assignment.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    for note in issue(assignment, students, out, args.reissue):
        print(note, file=sys.stderr)
    count = f"{len(students)} student{'' if len(students) == 1 else 's'}"
    print(f"Made a page and a notebook for {count} in {out}. Give each only their own.")
    print(f"The first has the id {students[0].id}. The key is in {assignment.private_folder}.")
    return 0


def add(choices: Any) -> None:
    """Add this module's commands to the parser."""
    homework = choices.add_parser("homework", help="make each student's handout")
    option = homework.add_argument
    option("file", nargs="?", type=Path, metavar="HOMEWORK.toml", help="the file that sets it")
    option("--class", dest="class_list", type=Path, metavar="FILE", help="the class, CSV or xlsx")
    option("--out", type=Path, metavar="DIR", help="default: NAME-handouts, beside the homework")
    option("--id-column", metavar="HEADING", help="default: student number, username or email")
    option("--course", type=Path, help="default: the course you are in, or seirlib's")
    option("--reissue", action="store_true", help="go on though the questions have changed")
    option("--list", action="store_true", help="list the exercises that come in variants")
    option("--example", action="store_true", help="print a homework file to start from")
    homework.set_defaults(run=_homework)
