PYTHON ?= python3
KAFKA_PORT ?= 9092
BIN := .venv/bin
# The build backend is pinned by the first variable in an old pip, and by the second in a new one.
INSTALL := PIP_CONSTRAINT=constraints.txt PIP_BUILD_CONSTRAINT=constraints.txt \
	$(BIN)/pip install --quiet --disable-pip-version-check

.PHONY: help demo check test lint kafka schemas surface constraints

help:
	@echo "make demo        run the daemon on a simulated supply base"
	@echo "make check       lint, and run the tests that need no server"
	@echo "make test        run all tests"
	@echo "make lint        check style, types and imports"
	@echo "make kafka       run a throwaway Apache Kafka on 127.0.0.1:$(KAFKA_PORT)"
	@echo "make schemas     write schemas/ again from the models"
	@echo "make surface     record new commands, routes, fields, metrics and keys as released"
	@echo "make constraints pin what pyproject.toml asks for; with UV_ARGS=--upgrade, the newest versions"

demo: .venv/installed
	@exec $(BIN)/psvplan demo

check: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --quick --quiet -rfE --numprocesses auto --dist worksteal $(PYTEST_ARGS)

test: .venv/installed-dev
	$(BIN)/pytest $(PYTEST_ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

kafka:
	@KAFKA_PORT=$(KAFKA_PORT) exec $(PYTHON) -m deploy.kafka

schemas: .venv/installed
	$(BIN)/psvplan schema --out schemas

surface: .venv/installed-dev
	$(BIN)/python -m tests.released.surface

# It needs only uv, since the rest cannot be installed while the pins contradict pyproject.toml.
constraints: | $(BIN)/pip
	$(INSTALL) uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --group build --universal --python-version 3.11 --quiet \
		--no-annotate --custom-compile-command 'make constraints' --output-file constraints.txt $(UV_ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("psvplan needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing psvplan and its dependencies into .venv, which takes a minute or two" >&2
	$(INSTALL) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[dev]'
	@touch $@ .venv/installed
