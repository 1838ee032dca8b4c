PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
DEMO := build/demo
FUZZ_SECONDS ?= 600

.PHONY: install demo test bench fuzz docs clean

install: $(VENV)/.installed

demo: install
	$(BIN)/python examples/make_sequence.py $(DEMO)/ap0
	$(BIN)/aces to-acescg '$(DEMO)/ap0/demo.####.exr' -o $(DEMO)/acescg/ --overwrite
	$(BIN)/aces validate-range $(DEMO)/acescg

test: $(VENV)/.with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n auto --dist worksteal

bench: $(VENV)/.with-bench
	$(BIN)/python -m benchmarks.run $(BENCH_ARGS)

fuzz: $(VENV)/.with-dev $(VENV)/.with-fuzz
	$(BIN)/python -m tests.fuzz build/fuzz -max_total_time=$(FUZZ_SECONDS)

docs: install
	$(BIN)/python docs/generate_reference.py > docs/reference.md

clean:
	rm -rf build dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	@touch $@

$(VENV)/.with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e '.[$*]'
	@touch $@
