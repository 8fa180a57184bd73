PYTHON ?= python3
BIN := .venv/bin
BENCHMARKS := engine rounds serial sealed sealed_table service

.PHONY: demo test lint benchmarks

demo: .venv/installed
	$(BIN)/walras demo $(if $(filter command line,$(origin HOST)),--host $(HOST))

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmarks: .venv/installed-benchmarks
	for each in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$each || exit; done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable .
	touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable ".[$*]"
	touch $@ .venv/installed
