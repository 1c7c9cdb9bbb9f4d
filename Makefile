PYTHON ?= python3
BIN := .venv/bin

# What is tried on the lowest versions that requirements.txt allows: a little of every library's use.
QUICK := tests/files/importing/test_import_doubts.py tests/report/test_exports.py tests/files/test_round_trip.py tests/test_release_programs.py

.PHONY: run test test-lowest lint bench

run: .venv/.run
	$(BIN)/python -m model app $(ARGS)

test: lint
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

test-lowest: .venv/lowest/.done
	.venv/lowest/bin/python -m pytest -n 2 --dist loadfile $(QUICK)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Gurobi is only a peer to measure against, so the benchmark goes on without it.
bench: .venv/.dev
	-$(BIN)/python -m pip install --quiet gurobipy
	$(BIN)/python -m benchmarks $(ARGS)

.venv/.run: requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/.dev: .venv/.run pyproject.toml
	$(BIN)/python -m pip install --quiet --editable ".[dask,dev]"
	touch $@

.venv/lowest/.done: .venv/.dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip install --quiet --python .venv/lowest --resolution lowest-direct -r requirements.txt
	$(BIN)/uv pip install --quiet --python .venv/lowest hypothesis odfpy openpyxl pytest pytest-xdist
	touch $@
