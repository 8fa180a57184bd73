PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
BENCHMARKS := cells compare costly_input embedding engine packages package_rounds rounds serial sealed sealed_table service spectrum tenders whole_jobs windows

.PHONY: demo test lint benchmarks

demo: .venv/installed
	$(BIN)/walras demo $(if $(filter command line,$(origin HOST)),--host $(HOST))

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(if $(ALL),,-m "not extra")

lint: .venv/installed-dev node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	node_modules/.bin/eslint --max-warnings 0 .
	node .ci/check-types.js

benchmarks: .venv/installed-benchmarks
	for each in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$each || exit; done

node_modules/installed: package.json tests/typescript/package.json
	npm install --no-audit --no-fund --ignore-scripts
	touch $@

# The pip that comes with an older Python is much slower.
$(BIN)/python:
	$(PYTHON) -m venv .venv
	$(INSTALL) --upgrade pip

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable ".[$*]"
	touch $@ .venv/installed
