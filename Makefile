# Each target makes the virtual environment if it is missing.
PYTHON ?= python3
RESOLUTION ?= quick
PROCESSES ?= 2
BIN := .venv/bin
ENVIRONMENT := .venv/.installed

.PHONY: book notebooks lab test test-book test-full lint bench headline

book: notebooks  ## the book, in _build/html
	$(BIN)/sobp book . --resolution "$(RESOLUTION)"

notebooks: $(ENVIRONMENT)  ## notebooks/NAME.ipynb, in step with NAME.py, for papermill and JupyterLab
	$(BIN)/sobp notebooks notebooks

lab: notebooks  ## serves the whole clone, with the viewers in .jupyter, so that a chapter's links open
	$(BIN)/jupyter lab . --ContentsManager.preferred_dir=notebooks --LabApp.app_settings_dir=.jupyter \
		--FileContentsManager.post_save_hook=sobplib.publishing.twins.after_save

test: notebooks
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses $(PROCESSES) --dist worksteal

test-book: notebooks  ## the book with its claims checked, and its pages in Chromium
	$(BIN)/pytest -m book

test-full: notebooks  ## the checks at the paper's size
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
