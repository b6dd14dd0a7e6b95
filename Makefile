# The Pythons that the pins in requirements.txt work with. On 3.14, one of them needs a C compiler.
SUPPORTED := 3.14 3.13 3.12 3.11
IS_SUPPORTED := -c 'import sys; sys.exit("%d.%d" % sys.version_info[:2] not in "$(SUPPORTED)".split())'
PYTHON ?= $(firstword $(foreach python,python3 $(SUPPORTED:%=python%),\
	$(shell $(python) $(IS_SUPPORTED) 2>/dev/null && echo $(python))) python3)
BIN := .venv/bin
READY := .venv/.ready
TUTORIAL_READY := .venv/.tutorial-ready
# navis and NeuroM get a folder of their own, which only their test puts on Python's path.
NEURON_PACKAGES := .venv/neuron-packages
# More of the command's arguments, as in: make paper ARGS="--cores 4"
ARGS ?=
SLURM_TESTS = bash tests/clusters/with_slurm.sh $(BIN)/pytest tests/clusters $(ARGS)

.PHONY: paper quick findings verify publish tutorial test test-slow test-slurm test-slurm-runs \
	test-slurm-faults test-slurm-slow test-sge test-tutorial test-neurons lint bench docs unlock venv

paper: $(READY)
	@$(BIN)/dendrowave reproduce $(ARGS)

quick: $(READY)
	@$(BIN)/dendrowave reproduce --quick $(ARGS)

findings: $(READY)
	@$(BIN)/dendrowave findings $(ARGS)

tutorial: $(TUTORIAL_READY) $(BIN)/jupyter-lab
	$(BIN)/jupyter-lab docs/tutorial.ipynb $(ARGS)

verify: $(READY)
	@$(BIN)/dendrowave verify $(ARGS)

publish: $(READY)
	@$(BIN)/python docs/publish.py $(ARGS)

unlock: $(READY)
	@$(BIN)/dendrowave reproduce --unlock $(ARGS)

test: $(READY)
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

test-slow: $(READY)
	$(BIN)/pytest --numprocesses 2 -m "slow and not slurm"

# These tests mostly wait, so the two halves run side by side, each with a Slurm of its own.
test-slurm: $(READY)
	@$(MAKE) --no-print-directory --jobs 2 --keep-going --output-sync test-slurm-runs test-slurm-faults

test-slurm-runs: $(READY)
	$(SLURM_TESTS) -m "slurm and not slow" -k "not test_slurm_faults"

test-slurm-faults: $(READY)
	$(SLURM_TESTS) -m "slurm and not slow" -k test_slurm_faults

# The faults that Slurm itself takes minutes to notice. CI leaves these out.
test-slurm-slow: $(READY)
	$(SLURM_TESTS) -m "slurm and slow"

test-sge: $(READY)
	bash tests/clusters/with_sge.sh $(BIN)/pytest -m sge tests/clusters $(ARGS)

test-tutorial: $(TUTORIAL_READY)
	$(BIN)/pytest -m tutorial tests/test_tutorial.py

test-neurons: $(NEURON_PACKAGES)/.ready
	PYTHONPATH=$(NEURON_PACKAGES) $(BIN)/pytest -m neurons tests/test_neurons.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

bench: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(READY)
	$(BIN)/python docs/key_reference.py

venv: $(READY)

$(TUTORIAL_READY): docs/tutorial-requirements.txt $(READY)
	$(BIN)/python -m pip install --quiet --no-deps --requirement $<
	@touch $@

$(NEURON_PACKAGES)/.ready: tests/neuron-requirements.txt $(READY)
	rm -rf $(NEURON_PACKAGES)
	$(BIN)/python -m pip install --quiet --no-deps --no-compile --target $(NEURON_PACKAGES) --requirement $<
	@touch $@

$(BIN)/jupyter-lab: $(TUTORIAL_READY)
	$(BIN)/python -m pip install --quiet --no-warn-conflicts --constraint requirements.txt "jupyterlab>=4,<5"
	@touch $@

$(READY): requirements.txt pyproject.toml
	$(if $(shell $(PYTHON) $(IS_SUPPORTED) 2>/dev/null && echo yes),,$(error \
		dendrowave needs Python $(lastword $(SUPPORTED)) to $(firstword $(SUPPORTED)), which $(PYTHON) is not. \
		Install one and run `make PYTHON=path/to/python`, or run `conda env create`))
	@# venv would keep the links to another Python.
	@[ "$$($(BIN)/python -V 2>&1)" = "$$($(PYTHON) -V)" ] || rm -f $(BIN)/python $(BIN)/python3*
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	@touch $@
