# make run [FILE=edges.csv] [ARGS="--top 10"]    the influential group of a network (default: the sample)
# make test [ARGS="-k cycles"]                   the tests
# make test-slow                                 the tests that restart servers, run a cluster or rerun the paper
# make test-cypher25                             the database's tests on Neo4j 2026, with Cypher 25 as its language
# make lint                                      ruff, mypy and the direction of imports
# make wheel                                     build the wheel, and try it beside the oldest libraries
# make clean                                     remove the environment and the tools' caches
#
# Every path is relative, so the project's folder may have spaces in its name.

ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
IN_PARALLEL := --numprocesses auto --maxprocesses 4 --dist loadfile
QUICK := tests/files tests/indicators tests/network tests/spreading/test_spread.py tests/server/test_downloads.py

.PHONY: run test test-slow test-cypher25 lint wheel clean

run: .venv/installed
	@$(BIN)/wcycle run $(if $(FILE),"$(FILE)",--sample) $(ARGS)

test: .venv/installed-dev
	$(BIN)/python -m pytest $(IN_PARALLEL) -m "not slow" $(ARGS)

test-slow: .venv/installed-dev
	$(BIN)/python -m pytest $(IN_PARALLEL) -m slow $(ARGS)

test-cypher25: export WCYCLE_SERVER_LINE := 2026.01
test-cypher25: export WCYCLE_TEST_LANGUAGE := CYPHER_25
test-cypher25:
	$(MAKE) test ARGS="-m '' tests/database tests/cli tests/test_manual.py $(ARGS)"

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports

wheel: .venv/installed-dev
	$(BIN)/python scripts/check_wheel.py --quiet $(IN_PARALLEL) -m "not server and not slow" $(or $(ARGS),$(QUICK))

# A running local server uses the environment's Java: `wcycle server stop` comes first.
clean:
	rm -rf .venv build dist .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache
	find . -name __pycache__ -type d -prune -exec rm -rf {} +

# Set-up talks on standard error, so that `make run > group.txt` holds only the result.
.venv/created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or newer is needed. Name one, as in: make PYTHON=python3.12")'
	@$(PYTHON) -m venv .venv >&2
	@touch $@

.venv/installed: .venv/created pyproject.toml
	@echo "Installing wcycle-neo4j into .venv ..." >&2
	@$(PIP) --editable . >&2
	@touch $@

.venv/installed-dev: .venv/created pyproject.toml
	@echo "Installing wcycle-neo4j and its development tools into .venv ..." >&2
	@$(PIP) --editable ".[dev]" >&2
	@touch .venv/installed $@
