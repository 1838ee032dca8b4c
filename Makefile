PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
DEMO := build/demo
NATIVE := $(wildcard aces_cli/kernels/*.c)
SANITIZED := build/sanitize
FUZZ_SECONDS ?= 300
LAW_SCALE ?= 10
WINE_DIR ?= build/wine

.PHONY: install demo test test-windows laws sanitize bench fuzz docs clean

install: $(VENV)/.installed

demo: install
	$(BIN)/python examples/make_sequence.py $(DEMO)/ap0
	$(BIN)/aces to-acescg "$(DEMO)/ap0/demo.####.exr" -o $(DEMO)/acescg/ --overwrite
	$(BIN)/aces validate-range $(DEMO)/acescg

test: $(VENV)/.with-judges
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n auto --dist worksteal

# The tests on a Windows Python under Wine. TESTS="tests/system -x" chooses some.
test-windows: $(WINE_DIR)/.built
	PYTHON=$(abspath $(BIN))/python tests/wine/run-tests $(WINE_DIR) $(or $(TESTS),-n auto --dist worksteal)

# The laws again, on fresh examples and LAW_SCALE times as many. LAWS="-k resum" chooses some.
laws: $(VENV)/.with-judges
	LAW_PROFILE=long LAW_SCALE=$(LAW_SCALE) $(BIN)/pytest -n auto tests/laws $(LAWS)

# A copy of the package gets an extension built with the sanitizers. Python itself leaks by design.
sanitize: $(VENV)/.with-dev
	rm -rf $(SANITIZED) && mkdir -p $(SANITIZED) && cp -r aces_cli tests pyproject.toml $(SANITIZED)
	$(CC) -O3 -g -fno-trapping-math -shared -fPIC -fsanitize=address,undefined,float-cast-overflow \
	    -fno-sanitize-recover=all -I"$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')" \
	    $(NATIVE) -o $(SANITIZED)/aces_cli/kernels/_native.abi3.so
	cd $(SANITIZED) && ASAN_OPTIONS=detect_leaks=0 \
	    LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
	    $(abspath $(BIN))/python -m pytest --capture=sys tests/kernels

bench: install
	$(BIN)/python -m benchmarks.run $(BENCH_ARGS)

fuzz: $(VENV)/.with-dev $(VENV)/.with-fuzz
	$(BIN)/python -m tests.fuzz.parsers build/fuzz/parsers -max_total_time=$(FUZZ_SECONDS)
	$(BIN)/python -m tests.fuzz.exr build/fuzz/exr -max_total_time=$(FUZZ_SECONDS)

docs: install
	$(BIN)/python docs/generate_reference.py > docs/reference.md

clean:
	rm -rf build dist

$(WINE_DIR)/.built: tests/wine/build-python tests/judges.txt pyproject.toml | $(BIN)/python
	PYTHON=$(abspath $(BIN))/python tests/wine/build-python $(WINE_DIR)
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml $(NATIVE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-warn-conflicts -e .
	@touch $@

# The wheel of ascmhl also installs a package called `tests`, which would hide ours.
$(VENV)/.with-judges: tests/judges.txt $(VENV)/.with-dev
	$(BIN)/python -m pip install --quiet --no-deps -r $<
	rm -rf $(VENV)/lib/python*/site-packages/tests
	@touch $@

$(VENV)/.with-%: pyproject.toml $(NATIVE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-warn-conflicts -e '.[$*]'
	@touch $@
