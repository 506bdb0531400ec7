import csv
import json
import re
import shutil
import sys
from html import unescape
from pathlib import Path

import nbformat
import pytest
from markdown_it import MarkdownIt

from seirlib.cli import main
from seirlib.teaching.exercises.answers import Answers, DamagedFile
from seirlib.teaching.homework.assignment import read_assignment
from seirlib.teaching.homework.handout import make_handout
from seirlib.teaching.homework.notebook import notebook
from seirlib.teaching.homework.page import page
from seirlib.teaching.homework.students import Student
from seirlib.teaching.homework.typesetting import typeset

SET = '"mine/number" = 1\n"mine/formula" = 1\n"mine/choice" = 1'
PRIVATE = """
sheet = sl.Sheet("mine", "Mine")
help = dict(hints=["{help}"], solution="{help}")
sheet["number"] = sl.Number("How long?", {number}, wrong={{7: "{help}"}}, unit="days", **help)
sheet["formula"] = sl.Formula("$R_0$?", "{formula}", symbols=["beta", "gamma", "mu"], **help)
sheet["choice"] = sl.Choice("Which?", {right}, wrong=dict.fromkeys({wrong}, "{help}"), **help)
"""
ONE = PRIVATE.format(number=2.5, formula="beta/gamma", right=["x", "y"], wrong=["z"], help="a")
OTHER = PRIVATE.format(number=1004, formula="mu", right=["z"], wrong=["y", "x"], help="b")


def handout(assignment, student):
    assignment.ensure_secret()
    return make_handout(assignment, student, assignment.exercises_for(student.id))


@pytest.mark.parametrize("form", [page, notebook])
def test_a_handout_is_the_same_to_the_byte_whatever_the_answers(homework, form):
    one, other = (form(handout(homework(SET, private=x), Student("1"))) for x in (ONE, OTHER))
    assert one == other and "How long?" in one
    assert homework().secret not in one


def test_a_students_name_stays_text(homework):
    name = '</script><img src=x> *a* [b](c) $x$ """\\'
    made = handout(homework(), Student("../<b>", name))
    assert "<img" not in page(made) and re.fullmatch(r"[\w.~-]+", made.stem)
    top, start = (cell["source"] for cell in json.loads(notebook(made))["cells"][:2])
    shown = re.sub("</?span>", "", MarkdownIt().render(top))
    assert "<img" not in shown and name in unescape(shown)
    compile(start, "cell", "exec")


def run(text, typed):
    """Run a notebook's code cells, with these answers in place of the blanks."""
    book = nbformat.reads(text, 4)
    nbformat.validate(book)
    answers, scope = iter(typed), {}
    for cell in book.cells:
        if cell.cell_type == "code":
            exec(re.sub(r'r""\)$', lambda _: f"{next(answers)!r})", cell.source), scope)


def test_the_notebook_reads_back_and_saves_what_the_grader_marks(
    homework, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    assignment = homework(SET, private=ONE)
    text = notebook(handout(assignment, Student("0042", "Ada")))
    exercises = assignment.exercises_for("0042")
    letters = [
        x
        for x, option in zip("abc", exercises["mine/choice"].options, strict=True)
        if option != "z"
    ]
    run(text, ["1,209", "beta/(", "Q"])
    said = capsys.readouterr().out
    assert "mean 1209 or 1.209" in said and "cannot be read" in said and "Not saved" in said
    run(text, [2.5, "β/γ", ", ".join(letters)])
    run(text, ["", "", ""])
    assert "1. Read as 2.5 days\n2. Read as β / γ\n3. You chose" in capsys.readouterr().out
    answers = Answers.read(tmp_path / "week-1-0042-answers.json")
    assert answers.homework.student == "0042" and not assignment.mismatches(answers.homework)
    assert all(x.regrade(answers.latest(name)).correct for name, x in exercises.items())


def test_homework_is_never_taken_for_the_books_exercises(homework):
    answers = Answers("Ada", homework=handout(homework(), Student("1")).stamp)
    data = json.loads(answers.to_bytes())
    assert data["version"] == 2  # which release 0.1.0 refuses
    assert Answers.from_bytes(json.dumps(data | {"version": 1}).encode()) == answers
    with pytest.raises(ValueError, match="the homework week-1 of 1"):
        Answers().merge(answers)
    for faulty in ["week-1", {"name": "a"}, {"name": "a", "student": 42}]:
        with pytest.raises(DamagedFile):
            Answers.from_bytes(json.dumps(data | {"homework": faulty}).encode())


def test_mathematics_becomes_mathml_or_is_refused():
    html = typeset(r"$a<b$, $\text{<b>} \mathcal{R}$ $$\begin{aligned}a&=b\\c&=d\end{aligned}$$")
    assert html.count("<mtr>") == 2 and "<b>" not in html and "ℛ" in html
    for faulty in [r"$\bta$", "$a^b^c$"]:
        with pytest.raises(ValueError, match="Cannot typeset"):
            typeset(faulty)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "class.csv").write_text("id,name\n0042,=Ada\n42,Bo\n")

    def call(*more, file="hw.toml"):
        code = main(["homework", file, "--class", "class.csv", "--out", "out", *more])
        return code, "".join(capsys.readouterr())

    return call


def test_without_the_book_extra_the_command_says_what_to_install(command, monkeypatch):
    for name in ("issuing", "handout", "page", "notebook", "typesetting"):
        monkeypatch.delitem(sys.modules, f"seirlib.teaching.homework.{name}", raising=False)
    monkeypatch.setitem(sys.modules, "latex2mathml.converter", None)
    code, said = command()
    assert code == 2 and "`book` extra" in said


def test_the_example_makes_handouts_and_a_key_that_earns_full_marks(command, tmp_path, capsys):
    assert main(["homework", "--example"]) == 0
    (tmp_path / "hw.toml").write_text(example := capsys.readouterr().out)
    assert example in (Path(__file__).parents[3] / "book/homework.md").read_text("utf-8")
    code, said = command()
    assert code == 0 and "Back it up" in said and "Warning" not in said
    made = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    assert set(made) == {f"week-1-{x}.{y}" for x in ("0042", "42") for y in ("html", "ipynb")}
    assert max(map(len, made.values())) < 100_000
    with (tmp_path / "hw.private/key.csv").open(encoding="utf-8-sig", newline="") as file:
        key = list(csv.DictReader(file))
    assignment = read_assignment("hw.toml")
    assert len(key) == 2 * len(assignment.weights) and not key[0]["name"].startswith("=")
    for row in key:
        assert assignment.exercises_for(row["id"])[row["exercise"]].grade(row["answer"]).correct
        assert bool(row["audit"]) == (row["exercise"] == "misprint/1")

    (tmp_path / "class.csv").write_text("id,name\n42,Bo\n0042,=Ada\n")
    assert command()[0] == 0
    assert made == {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}


def test_issued_questions_change_only_on_request(command, homework):
    homework()
    assert command()[0] == 0
    homework('"flows/survey" = 2\n"flows/mass-action" = 1')
    code, said = command()
    assert code == 2 and "--reissue" in said
    assert command("--reissue")[0] == 0 and command()[0] == 0


@pytest.mark.parametrize("loss", ["secret", "secret and record", "renamed"])
def test_a_lost_secret_is_not_made_again(command, homework, tmp_path, loss):
    assignment, file = homework(), "hw.toml"
    command()
    if loss == "renamed":
        file = assignment.path.rename(tmp_path / "new.toml").name
    else:
        shutil.rmtree(assignment.private_folder)
    if loss == "secret and record":
        assignment.record_file.unlink()
    else:
        shutil.rmtree(tmp_path / "out")
    code, said = command("--reissue", file=file)
    assert code == 2 and "is missing" in said
    assert not read_assignment(file).secret_file.exists()


@pytest.mark.parametrize("out", [".", "..", "hw.private/out"])
def test_handouts_never_share_a_folder_with_the_secret(command, homework, out):
    assignment = homework()
    assert command("--out", out)[0] == 2 and not assignment.secret_file.exists()


def test_the_list_names_what_can_be_set(capsys):
    assert main(["homework", "--list"]) == 0
    assert {"flows/survey", "misprint/1"} <= set(capsys.readouterr().out.split())
