# Each target makes the virtual environment if it is missing.
PYTHON ?= python3
RESOLUTION ?= quick
PROCESSES ?= 2
BIN := .venv/bin
ENVIRONMENT := .venv/.installed

.PHONY: book notebooks lab test test-book test-full lint bench headline

book: notebooks  ## the book, in _build/html
	$(BIN)/sobp book . --resolution "$(RESOLUTION)"

notebooks: $(ENVIRONMENT)  ## copies of the chapters as notebooks/NAME.ipynb, for papermill
	$(BIN)/sobp notebooks notebooks

lab: $(ENVIRONMENT)  ## your own copies of the chapters, in class/
	$(BIN)/sobp notebooks class
	$(BIN)/jupyter lab class

test: $(ENVIRONMENT)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses $(PROCESSES) --dist worksteal

test-book: $(ENVIRONMENT)  ## the book with its claims checked, and its pages in Chromium
	$(BIN)/pytest -m book

test-full: $(ENVIRONMENT)  ## the checks at the paper's size
	$(BIN)/pytest -m full

lint: $(ENVIRONMENT)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(ENVIRONMENT)
	$(BIN)/python -m benchmarks

headline: $(ENVIRONMENT)  ## book/intro_headline.png, which the README shows
	$(BIN)/jupytext --to ipynb --output - book/intro.md | PATH="$(CURDIR)/$(BIN):$$PATH" papermill - - -p output_dir book >/dev/null
	rm book/intro_claims.csv

$(ENVIRONMENT): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --requirement requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
