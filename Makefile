# Every target sets up what it needs in its own virtual environment.
PYTHON ?= python3
VENV ?= .venv
TESTS ?= tests
BIN := $(VENV)/bin
PIP := pip install --quiet --disable-pip-version-check --no-compile
INSTALL := $(BIN)/python -m $(PIP)
KERNELS := $(wildcard src/_core/*/*)

# Installs one of setup.py's variants in an environment of its own.
define install-variant
$(PYTHON) -m venv $(VENV)-$(1)
$(2) JOURNEYS_VARIANT=$(1) $(VENV)-$(1)/bin/python -m $(PIP) ".[test]"
endef

.PHONY: demo test lint docs bench fuzz sanitize test-clang test-plain test-arm
.PHONY: wheel test-wheel test-install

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
	$(call install-variant,sanitize)
	LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS="detect_leaks=0:allocator_may_return_null=1:suppressions='$(CURDIR)/.ci/asan-suppressions'" \
		PYTHONMALLOC=malloc \
		$(VENV)-sanitize/bin/python -m pytest --numprocesses auto --capture=sys $(TESTS) $(ARGS)

# Any warning fails it.
test-clang:
	.ci/check-headers
	$(call install-variant,clang,CC=clang)
	$(VENV)-clang/bin/python -m pytest --numprocesses auto $(TESTS) $(ARGS)

# With the fallbacks that MSVC gets. They have no AVX2, which shows that they were chosen.
test-plain:
	$(call install-variant,plain)
	$(VENV)-plain/bin/python -c \
		"from journeys._core.lanes.lanes import supported_level; assert not supported_level()"
	$(VENV)-plain/bin/python -m pytest --numprocesses auto $(TESTS) $(ARGS)

test-arm: $(VENV)/pyvenv.cfg
	.ci/check-vectors aarch64-linux-gnu-gcc
	.ci/check-vectors clang --target=aarch64-linux-gnu
	.ci/test-arm $(BIN)/python $(VENV)-arm $(ARGS)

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
