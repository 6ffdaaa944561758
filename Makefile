# Needs only Python 3.11 or later. Choose another interpreter with `make PYTHON=...`.
PYTHON ?= $(shell python3.11 -c '' 2>/dev/null && echo python3.11 || echo python3)
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: fuzz test bench lint setup

fuzz: setup
	$(BIN)/pytest -n auto fuzz/

# The tests start hundreds of processes, and not every machine lets Python keep compiled modules.
test: setup
	$(BIN)/python -m compileall -q dsd_* fuzz/dsd_fuzz oracles reports/dsd_reports
	$(BIN)/pytest -n auto --dist worksteal tests fuzz $(if $(ONLY),-k '$(ONLY)')

bench: setup
	$(BIN)/python -m benchmarks $(BENCH) $(if $(TNI),--tni-original '$(TNI)')

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup: $(INSTALLED)

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
