# Each target makes its own virtual environment first; only Python 3.11+ and make are needed.
PYTHON ?= python3
FILE ?= samples/vl/bank.vl
BIN := .venv/bin

.PHONY: debug test lint bench screenshots

debug: .venv/installed
	@$(BIN)/gvdebug $(FILE)

test: .venv/installed-test
	$(BIN)/pytest -n auto --maxprocesses 4 $(ARGS)

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-test
	$(BIN)/python -m tests.benchmarks $(ARGS)

screenshots: .venv/installed
	$(BIN)/python screenshots/make.py

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "gvdebug needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-%: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
