PYTHON ?= python3
KAFKA_PORT ?= 9092
BIN := .venv/bin

.PHONY: help demo test lint kafka schemas surface

help:
	@echo "make demo    run the daemon on a simulated supply base"
	@echo "make test    run all tests"
	@echo "make lint    check style, types and imports"
	@echo "make kafka   run a throwaway Apache Kafka on 127.0.0.1:$(KAFKA_PORT)"
	@echo "make schemas write schemas/ again from the models"
	@echo "make surface record new commands, routes, fields, metrics and keys as released"

demo: .venv/installed
	@exec $(BIN)/psvplan demo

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

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("psvplan needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	@echo "Installing psvplan and its dependencies into .venv, which takes a minute or two" >&2
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/installed
