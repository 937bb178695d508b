# Each target sets up what it needs in .venv. Choose a Python with: make run PYTHON=python3.13
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint chromium

run: .venv/has-app
	$(BIN)/streamlit run app.py

test: .venv/has-tools chromium
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: .venv/has-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The browser tests use the machine's own Chromium if it has one.
chromium: .venv/has-tools
	@command -v chromium || command -v chromium-browser || $(BIN)/playwright install chromium \
		|| echo "Chromium could not be downloaded, so the browser tests cannot run."

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit( \
		"pbpviz needs Python 3.11 or newer. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/has-app: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -r requirements.txt
	@touch $@

.venv/has-tools: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e '.[dev]'
	@touch $@
