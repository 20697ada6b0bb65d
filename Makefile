PYTHON ?= python3
BIN := .venv/bin

# The first 1.x, the last, and those that have failed on some view.
OLD_DUCKDB ?= 1.0.0 1.4.0 1.4.1 1.5.0 1.5.3 1.5.6

# The tests start many processes, and each would compile every module again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint old-clients test-old-clients s3-server

demo: .venv/.installed
	$(BIN)/innshift demo

test: .venv/.installed-dev
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# `make test` reads every view with the first 1.x, if it is installed.
old-clients: $(OLD_DUCKDB:%=.venv/old-duckdb/%)

test-old-clients: old-clients
	INNSHIFT_OLD_CLIENTS="$(OLD_DUCKDB)" $(BIN)/pytest tests/warehouse/test_old_clients.py

.venv/old-duckdb/%: | .venv/.installed-dev
	$(BIN)/python -m pip install --quiet --no-deps --target $@ duckdb==$*

# `make test` pulls from MinIO, if it is installed here or on the PATH.
s3-server: | $(BIN)/python
	command -v minio || test -x .venv/minio/bin/minio || \
	  micromamba create --quiet --yes --prefix $(CURDIR)/.venv/minio --channel conda-forge minio-server=2025.01.20.14.49.07

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ .venv/.installed
