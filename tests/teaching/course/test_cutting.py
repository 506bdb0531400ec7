"""A course from which pages are cut still builds, and a mistyped link still stops it."""

import os
import random
import re
import subprocess
import sys

import pytest
import yaml
from snapshot import ROOT
from sphinx_external_toc.parsing import parse_toc_data

from seirlib.cli import main
from seirlib.teaching.contents import load_papers, pages
from seirlib.teaching.course import labels, plans
from seirlib.teaching.toc import tidied

TOC = (ROOT / "_toc.yml").read_text("utf-8")
PLANS = plans.read_plans(ROOT)
CHAPTERS = [page for page in pages(ROOT) if page.startswith("chapters/")]
RESOLVE = """
import sys
from pathlib import Path
from jupyter_book.sphinx import build_sphinx
course = Path.cwd()
sys.exit(bool(build_sphinx(
    course, course / "_build/xml", noconfig=True, path_config=course / "_config.yml",
    confoverrides={"external_toc_path": "_toc.yml", "latex_individualpages": False},
    builder="xml", warningiserror=True, keep_going=True, quiet=True,
)))
"""


def run(course, *arguments):
    command, bare = [sys.executable, *arguments], os.environ | {"PYTHONPATH": ""}
    return subprocess.run(command, cwd=course, env=bare, capture_output=True, text=True)


def without(cut):
    """The table of contents after someone has deleted those pages' lines, and no others."""
    lines = TOC.splitlines(keepends=True)
    return "".join(line for line in lines if line.split("file: ")[-1].strip() not in cut)


@pytest.mark.parametrize("seed", range(60))
def test_any_lines_may_be_deleted_from_the_table_of_contents(tmp_path, seed):
    draw, listed = random.Random(seed), pages(ROOT)
    cut = draw.sample(listed[1:], draw.choice([1, 3, 10, 25, len(listed) - 1]))
    (tmp_path / "_toc.yml").write_text(without(cut), newline=draw.choice(["\n", "\r\n"]))
    left = [page for page in listed if page not in cut]
    assert pages(tmp_path) == left
    assert sorted(parse_toc_data(yaml.safe_load(tidied(without(cut))))) == sorted(left)


def test_a_whole_table_of_contents_is_left_as_it_is():
    assert tidied(TOC) == TOC


def test_the_record_has_all_that_is_linked_to_for_when_its_page_is_deleted():
    text = "".join((ROOT / f"{page}.md").read_text("utf-8") for page in pages(ROOT))
    linked = {"", *(anchor.lower() for anchor in re.findall(r"#([^\s()]+)\)", text))}
    linked |= {claim.section for paper in load_papers(ROOT).values() for claim in paper.claims}
    recorded = labels.recorded(ROOT)
    missing = [
        f"{page} {label}"
        for page in pages(ROOT)
        for label in labels.labels_in(ROOT / f"{page}.md")
        if label.lstrip("#") in linked and label not in recorded.get(page, {})
    ]
    assert missing == [], "Run `python -m seirlib.teaching.course.labels`."


@pytest.mark.parametrize("name", PLANS)
def test_every_reference_in_a_plan_resolves(tmp_path, name):
    """The code is taken out, and the links that the verdicts would show are put in its place."""
    plan = PLANS[name]
    assert main(["init", str(tmp_path), "--plan", name]) == 0
    kept = pages(tmp_path)
    assert sorted(page for page in kept if page in CHAPTERS) == sorted(plan.pages)
    assert [page for page in pages(ROOT) if page not in CHAPTERS] == [
        page for page in kept if page not in CHAPTERS
    ]
    assert all(f"caption: {caption}\n" in TOC for caption in plan.captions)
    for page in set(CHAPTERS) - set(kept):
        (tmp_path / f"{page}.md").unlink()
    papers = load_papers(ROOT)
    for page in kept:
        text = (tmp_path / f"{page}.md").read_text("utf-8")
        text = re.sub(r"\A---\n.*?\n---\n", "", text, flags=re.DOTALL)
        text = re.sub(r"(?ms)^(`{3,})\{(code-cell|eval-rst)\}.*?^\1$", "Code.", text)
        claims = papers[page].claims if page in papers else []
        text += "".join(f"\n\n[claim](#{section})" for section in {c.section for c in claims})
        (tmp_path / f"{page}.md").write_text(text.replace("{eval}`", "`"), "utf-8")
    for page in [page for page in kept if page.endswith("-data") and page in CHAPTERS]:
        (tmp_path / f"book/stored/{page.split('/')[1]}.ipynb").write_text('{"cells": []}')
    done = run(tmp_path, "-c", RESOLVE)
    assert done.returncode == 0, done.stderr


def test_a_weeks_hours_are_its_chapters_own_to_the_next_half_hour():
    words = {"two hours": 120, "an hour": 60, "an hour and a quarter": 75, "an hour and a half": 90}

    def minutes(page):
        said = re.search(r"\*\*Time:\*\* about ([^,.]+)", (ROOT / f"{page}.md").read_text("utf-8"))
        return words.get(said[1]) or int(said[1].removesuffix(" minutes"))

    for week in (week for plan in PLANS.values() for week in plan.weeks):
        assert 0 <= 60 * week.hours - sum(map(minutes, week.study)) < 30, week.study


def test_a_plan_is_a_table_with_a_link_to_each_page(monkeypatch):
    monkeypatch.delenv("SEIRLIB_STATIC", raising=False)
    table = plans.plan_table("three-weeks", ROOT).text
    assert re.findall(r"\]\(\.\./(.*?)\.md\)", table) == PLANS["three-weeks"].pages
    assert len(table.splitlines()) == 2 + 3 and "Audit a paper yourself" in table


@pytest.mark.parametrize(
    "text, cause",
    [
        ("format = 2", "newer seirlib"),
        ("format = 1\nshort = 3", r"at least one \[\[short.weeks\]\]"),
        ("format = 1\n[[short.weeks]]\nstudy = []", "each week needs"),
        ("format = 1\n[[a.weeks]]\nstudy = 'a'\nhours = 1\ndiscuss = ''", "a list of pages"),
        ("format = 1\n[[a.weeks]]\nstudy = []\nhours = 'two'\ndiscuss = ''", "must be a number"),
        ("format = ", "plans.toml"),
    ],
)
def test_a_mistake_in_the_plans_is_named(tmp_path, text, cause):
    (tmp_path / "chapters").mkdir()
    (tmp_path / plans.FILE).write_text(text)
    with pytest.raises(ValueError, match=cause):
        plans.read_plans(tmp_path)


GONE = """# The lost page

(lost-part)=
## A part, lost

```{prf:theorem} Small gains
:label: lost-theorem
It holds.
```

$$ x = 1 $$ (lost-equation)

```{glossary}
virion
  A particle.
```
"""
FORMS = {
    "[*some* words](PAGE.md)": "some words",
    "[words](PAGE)": "words",
    "[words](/chapters/PAGE.md)": "words",
    "[words](PAGE.md#lost-part)": "words",
    "[words](PAGE.md#A-part,-lost)": "words",
    "[words](#lost-part)": "words",
    "[](PAGE.md)": "The lost page",
    "<project:PAGE.md>": "The lost page",
    "[](#lost-part)": "A part, lost",
    "{doc}`PAGE`": "The lost page",
    "{doc}`words <../chapters/PAGE>`": "words",
    "{ref}`lost-part`": "A part, lost",
    "{ref}`words <lost-part>`": "words",
    "{prf:ref}`lost-theorem`": "Small gains",
    "{eq}`lost-equation`": "an equation",
    "{term}`virion`": "virion",
    "{cite:t}`mahto2017`": "Mahto and Dey (2017)",
    "{cite:p}`dong2020,liu2024`": "[Dong et al., 2020; Liu and Ling, 2024]",
}
TYPOS = {
    "[a](sheved.md)": "sheved",
    "[a](#lost-prat)": "lost-prat",
    "[a](deleted.md#lost-trap)": "lost-trap",
    "[a](here.md#lost-part)": "local id not found",
    "{doc}`deletd`": "deletd",
    "{prf:ref}`lost-theory`": "lost-theory",
    "{cite:p}`mahto2071`": "mahto2071",
}


def test_each_form_of_reference_becomes_its_words_and_only_typos_are_warned_of(tmp_path):
    main(["init", str(tmp_path)])
    chapters, toc = tmp_path / "chapters", "format: jb-book\nroot: chapters/here\nchapters:\n"
    forms = [(f.replace("PAGE", p), FORMS[f]) for f in FORMS for p in ("shelved", "deleted")]
    lines = [f"See {form}!" for form, _ in forms] + list(TYPOS)
    (chapters / "here.md").write_text("\n\n".join(["# Here", *lines]))
    (chapters / "shelved.md").write_text(GONE)
    (chapters / "deleted.md").write_text(GONE)
    (tmp_path / "_toc.yml").write_text(f"{toc}- file: chapters/deleted")
    labels.record(tmp_path)
    (chapters / "deleted.md").unlink()
    (tmp_path / "_toc.yml").write_text(toc)
    done = run(tmp_path, "-c", RESOLVE)
    warnings = [line for line in done.stderr.splitlines() if "WARNING" in line]
    assert done.returncode and all(typo in done.stderr for typo in TYPOS.values()), done.stderr
    assert len(warnings) == len(TYPOS), done.stderr
    shown = re.findall("See (.*?)!", (tmp_path / "_build/xml/chapters/here.xml").read_text("utf-8"))
    assert [re.sub("<.*?>", "", text) for text in shown] == [words for _, words in forms]
    assert "<reference" not in "".join(shown)


CLAIMS = """import seirlib as sl
claim = sl.NumberClaim("Fig. 2", "It is 2.", printed="2", ours=lambda: {}, section="{}-check")
paper = sl.Paper({!r}, [claim], kind="preprint", group={!r})
"""


def test_a_small_cut_builds_with_a_lecturers_own_papers(tmp_path):
    main(["init", str(tmp_path)])
    own = {"mine": (2, "Mine et al.", ""), "famous": (5, "A famous result", "Landmark results")}
    for name, (value, title, group) in own.items():
        (tmp_path / f"chapters/{name}.md").write_text(f"# On {name}\n\n({name}-check)=\n## Check")
        (tmp_path / f"chapters/papers/{name}").mkdir()
        claims = CLAIMS.format(value, name, title, group)
        (tmp_path / f"chapters/papers/{name}/claims.py").write_text(claims)
    toc = without(set(pages(ROOT)) - {"book/scorecard", "book/progress"})
    added = "".join(f"      - file: chapters/{name}\n" for name in own)
    (tmp_path / "_toc.yml").write_text(toc.replace("chapters:\n", f"chapters:\n{added}", 1))
    (tmp_path / "chapters/mleah.md").unlink()
    done = run(tmp_path, "-m", "seirlib", "build")
    assert done.returncode == 0, done.stdout + done.stderr
    front, card, progress = (
        (tmp_path / f"_build/html/book/{page}.html").read_text("utf-8")
        for page in ("index", "scorecard", "progress")
    )
    assert "one preprint" in front and "chapters/mleah" not in front
    assert re.search(r"Begin with .*chapters/mine.html", front)
    assert re.search("We judged 1 claim.*one preprint.*corrected</strong> for 0", card)
    assert re.findall(r"<h([23])>(Mine et al.|Landmark results|A famous result)", card) == [
        ("2", "Mine et al."),
        ("2", "Landmark results"),
        ("3", "A famous result"),
    ]
    assert 'href="#landmark-results"' in card and "Mahto" not in card
    assert "No chapter of this course has exercises" in progress
