# Each target makes the virtual environment and installs what it needs.
PYTHON ?= python3
BIN := .venv/bin
WITH_QUARTO := PATH="$(CURDIR)/$(BIN):$$PATH"

.PHONY: demo test test-versions docs preview quarto lab lint export benchmarks
.PRECIOUS: .venv/with-%

demo: .venv/with-data
	$(BIN)/python tools/demo.py

test: .venv/with-data .venv/with-dev .venv/with-lab .venv/with-dask
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 8

# The lowest versions that settings.ini allows, then the newest Python. QUICK=1 runs a sample of the tests.
test-versions:
	tools/check_versions.sh lowest $(if $(QUICK),--quick)
	tools/check_versions.sh newest $(if $(QUICK),--quick)

docs: .venv/with-dev quarto
	$(BIN)/python tools/write_readme.py
	rm -rf _proc # nbdev's cache does not notice a change to the hooks in tools/
	$(WITH_QUARTO) $(BIN)/nbdev-docs --n-workers 1 # each Quarto worker reads every page, so two are no faster
	$(BIN)/python -m tools.finish_site
	@echo "The site is in _docs/. To read it: $(BIN)/python -m http.server --bind 127.0.0.1 --directory _docs"

preview: .venv/with-dev quarto
	$(WITH_QUARTO) $(BIN)/nbdev-preview

quarto:
	@tools/get_quarto.sh

lab: .venv/with-data .venv/with-lab
	$(BIN)/jupyter lab nbs/tutorials/05_explore.ipynb

lint: .venv/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

export: .venv/with-dev
	$(BIN)/ruff format .
	$(BIN)/nbdev-export
	$(BIN)/nbdev-clean
	$(BIN)/python tools/write_readme.py

benchmarks: .venv/with-data .venv/with-benchmark

.venv/with-%: settings.ini setup.py pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv
