PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

.PHONY: book test check lab snapshots bench lint pins

book: $(READY)
	$(BIN)/seirlib build

lab: $(READY)
	$(BIN)/seirlib lab

# Hundreds of processes import seirlib, and PYTHONDONTWRITEBYTECODE would have each compile it.
test: $(READY)
	$(BIN)/python -m compileall -q seirlib
	$(BIN)/pytest -n 2 --dist loadscope $(ARGS)

# What is quick and most often broken: the core, grading, the pages' sources and every example.
QUICK := seirlib README.md tests/test_docstrings.py tests/formulas tests/analysis/test_reproduction.py \
	tests/model/test_model.py tests/model/test_ode.py tests/teaching/exercises/test_grading.py \
	tests/teaching/widgets tests/book/test_chapters.py tests/book/test_numbers.py

check: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pytest -q -n 2 --dist loadscope $(QUICK)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

snapshots: $(READY)
	$(BIN)/python tests/snapshot.py $(PAGES)
	$(BIN)/python -m seirlib.teaching.course.labels

bench: $(READY)
	$(BIN)/uv pip install --quiet --python $(BIN)/python -c requirements.txt -r tests/benchmarks/requirements.txt
	$(BIN)/python tests/benchmarks/run.py $(ONLY)

pins: $(READY)
	$(BIN)/uv pip compile --quiet --universal --fork-strategy fewest --python-version 3.11 --no-header --no-annotate \
		--extra book --extra test pyproject.toml -o requirements.txt

# uv takes seconds where pip takes minutes; pip is the fallback because it honours pip.conf.
# Without bytecode, every kernel and test process would spend seconds compiling its imports.
$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint requirements.txt uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -r requirements.txt -e . \
		|| $(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@
