# Needs only Python 3.11+ and make. Every target creates .venv and installs what it uses.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check $(PIP_OPTIONS)

.PHONY: demo test lint docs validate bench reports clean

demo: .venv/has-package
	@mkdir -p out
	$(BIN)/jackreport compare reports/data/seedlings.csv --column "Height (cm)" --between Treatment \
		--control control --introduction "We asked whether fertilizer makes seedlings taller." \
		--brief --to html,pdf -o out/

test: .venv/has-test .venv/has-rpy2
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/has-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs/_site . out/site
	@echo out/site/docs/index.html

validate: .venv/has-test .venv/has-rpy2
	JACKREPORT_REQUIRE=r,r_bootstrap $(BIN)/python -m pytest tests/r
	$(BIN)/python -m benchmarks.r_sweep

bench: .venv/has-bench
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.speed_models
	$(BIN)/python -m benchmarks.growth
	$(BIN)/python -m benchmarks.commands
	$(BIN)/python -m benchmarks.batch

reports: .venv/has-test .venv/has-rpy2
	$(BIN)/python -m reports.build

clean:
	rm -rf .venv out

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("jackreport needs Python 3.11 or later; try: make PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/has-package: pyproject.toml | $(BIN)/python
	$(INSTALL) -e .
	@touch $@

.venv/has-test .venv/has-lint .venv/has-docs .venv/has-bench: .venv/has-%: pyproject.toml | $(BIN)/python
	$(INSTALL) -e ".[$*]"
	@touch $@

# The rpy2 that suits this machine's R, if it has one. R is optional, so a failed build is too.
.venv/has-rpy2: | $(BIN)/python
	@wanted=$$($(BIN)/python jackreport/_r_process/_rpy2_version.py); \
	if [ -n "$$wanted" ]; then \
		$(INSTALL) "$$wanted" && touch $@ || echo "rpy2 did not install, so tests against R will skip."; \
	fi
