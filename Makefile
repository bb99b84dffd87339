PYTHON ?= python3
BIN := .venv/bin

# The tests start hundreds of processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test check docs bench mutation blind-faults

demo: .venv/product
	$(BIN)/driftgate demo

# THOROUGH=1 leaves nothing out, and takes twice as long; see tests/effort.py.
test: .venv/development $(if $(shell command -v npm),tests/node_modules/.installed)
	$(BIN)/python -m pytest -q -n auto --dist worksteal

check: .venv/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/development
	$(BIN)/python docs/generate.py

# Each run is saved under .benchmarks/. ARGS goes to pytest: ARGS="-k exports --benchmark-compare".
bench: .venv/development
	$(BIN)/python -m pytest -q benchmarks --benchmark-autosave $(ARGS)

# Slow, so CI leaves it out. ONLY=memory or ONLY=events/rules/routing.py narrows it.
mutation: .venv/development
	$(BIN)/python -m benchmarks.mutation $(ONLY)

# ARGS="--round 2" or ARGS=ledger/ narrows it.
blind-faults: .venv/development
	$(BIN)/python -m benchmarks.blind_faults $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e .
	touch $@

.venv/development: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e ".[dev]"
	touch $@ .venv/product

# Without npm, the tests that need these packages are skipped.
tests/node_modules/.installed: tests/package.json
	npm install --prefix tests --silent --no-package-lock --no-audit --no-fund --ignore-scripts
	touch $@
