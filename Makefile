PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
# More of Snakemake's arguments, as in: make paper ARGS="--cores 4"
ARGS ?=

.PHONY: paper quick test test-slurm lint bench docs unlock venv

paper: $(READY)
	@$(BIN)/dendrowave reproduce $(ARGS)

quick: $(READY)
	@$(BIN)/dendrowave reproduce --quick $(ARGS)

unlock: $(READY)
	@$(BIN)/dendrowave reproduce --unlock $(ARGS)

test: $(READY)
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

test-slurm: $(READY)
	bash tests/slurm/with_slurm.sh $(BIN)/pytest -m slurm tests/slurm

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/snakemake --lint

bench: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(READY)
	$(BIN)/python docs/key_reference.py config/README.md

venv: $(READY)

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dendrowave needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	@touch $@
