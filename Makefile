# Every target sets up what it needs in its own virtual environment.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
KERNELS := $(wildcard src/_core/*/*)

.PHONY: demo test lint docs bench sanitize fuzz wheel test-wheel test-install

demo: $(VENV)/.compiled
	$(BIN)/python examples/constellation.py

test: $(VENV)/.compiled $(VENV)/.extra-test
	$(BIN)/python -m pytest --numprocesses auto $(ARGS)

# cython-lint looks for pycodestyle on the PATH.
lint: $(VENV)/.compiled $(VENV)/.extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(filter %.pyx %.pxd %.pxi,$(KERNELS))
	$(BIN)/python -m mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml \
		--allowlist .ci/stubtest-allowlist journeys._core

docs: $(VENV)/.compiled $(VENV)/.extra-docs
	rm -rf build/docs docs/generated
	$(BIN)/python -m sphinx --quiet --fail-on-warning --jobs auto docs build/docs

# One row, for example: make bench ARGS="fastest uniform"
bench: $(VENV)/.compiled $(VENV)/.extra-bench
	$(BIN)/python -m benchmarks $(ARGS)

# Bounds checks, AddressSanitizer and UBSan, with GCC. Python itself never frees everything, and
# the C++ runtime comes first so that the sanitizer can see exceptions in other libraries.
sanitize:
	$(PYTHON) -m venv $(VENV)-sanitize
	JOURNEYS_SANITIZE=1 $(VENV)-sanitize/bin/python -m pip install --quiet ".[test]"
	LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 PYTHONMALLOC=malloc \
		$(VENV)-sanitize/bin/python -m pytest --numprocesses auto --capture=sys tests $(ARGS)

# For a minute, or as long as ARGS says in seconds.
fuzz: $(VENV)/.compiled $(VENV)/.extra-fuzz
	$(BIN)/python -m fuzz $(ARGS)

# `build` makes the wheel from the sdist, which shows that the sdist is complete.
wheel: $(VENV)/pyvenv.cfg
	$(INSTALL) build auditwheel patchelf
	rm -rf dist
	$(BIN)/python -m build
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --strip --wheel-dir dist dist/*.whl
	rm dist/*-linux_*.whl

# For example: make test-wheel PYTHONS="python3.11 python3.13"
test-wheel: wheel
	.ci/test-wheel dist/*.whl $(or $(PYTHONS),$(PYTHON))

test-install: wheel
	.ci/test-install dist/*.whl $(PYTHON)

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.compiled: pyproject.toml setup.py $(KERNELS) | $(VENV)/pyvenv.cfg
	$(INSTALL) --editable .
	touch $@

# Naming the installed package, not its folder, adds an extra without compiling again.
$(VENV)/.extra-%: pyproject.toml | $(VENV)/.compiled
	$(INSTALL) "journeys[$*]"
	touch $@
