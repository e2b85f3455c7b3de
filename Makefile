# Each target does its own set-up, in .venv, from the versions in requirements/lock.txt.

PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements/lock.txt

.PHONY: demo serve test lint chaos bench peers validate up lock

demo: .venv/product
	$(BIN)/withstand run examples/hong-kong.json

serve: .venv/product
	$(BIN)/withstand serve

test: .venv/tools
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(TEST_FLAGS)

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/product: pyproject.toml requirements/lock.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	@echo "Installing into .venv. This takes a minute or two, once."
	$(PYTHON) -m venv .venv
	$(INSTALL) hatchling editables
	$(INSTALL) --no-build-isolation --editable .
	$(BIN)/withstand warm
	@touch $@

.venv/tools: .venv/product
	$(INSTALL) --no-build-isolation --editable '.[dev]'
	@touch $@

# Needs uv. It keeps the versions already locked wherever pyproject.toml allows.
lock:
	uv pip compile --quiet pyproject.toml --extra dev --universal --python-version 3.11 --no-header --no-annotate \
		--output-file requirements/lock.txt
