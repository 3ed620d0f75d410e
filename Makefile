# `make help` lists the targets and the settings.

PYTHON ?= python3
PROFILE ?= default
SEED ?= 1
OUT ?= output
JOBS ?= 2
SCHEDULER ?=
UPGRADE ?=
ONLY ?=
BENCH ?= $(filter-out peer peer_methods,$(basename $(notdir $(wildcard benchmarks/*.py))))
NOTEBOOK_DIR ?= $(if $(filter output,$(OUT)),notebooks,$(OUT)/notebooks)

BIN := .venv/bin
PACKAGES := .venv/packages.stamp
INSTALLED := .venv/cevm.stamp
SETTINGS := $(OUT)/settings.stamp
BUILT := $(OUT)/built.stamp
RULES := build/rules.mk
SITE_PACKAGES := .venv/site.stamp
EXPLORER := build/explorer.json
PIPELINE := $(BIN)/python -m cevm.paper.pipeline
# `make -n` would run a line that names $(MAKE) itself.
DRY_RUN = MAKEFLAGS= $(MAKE) --dry-run --no-print-directory OUT=$(OUT) PROFILE=$(PROFILE) SEED=$(SEED)
WORKERS = $(or $(lastword $(patsubst -j%,%,$(filter -j%,$(MAKEFLAGS)))),$(JOBS))
STEP = $(PIPELINE) step $(OUT) $(PROFILE) $(SEED) '$(SCHEDULER)'

# Ends a command: if the command fails, print the given sentence and stop.
or_stop = || { echo "cevm: error: $(1)" >&2; exit 1; }

SOURCES := $(sort $(shell find src/cevm analysis sims paper -name '*.py' -o -name '*.typ'))
NOTEBOOK_SOURCES := $(wildcard notebooks/source/*.py)
NOTEBOOKS := $(NOTEBOOK_SOURCES:notebooks/source/%.py=$(NOTEBOOK_DIR)/%.ipynb)

# One thread for each process: the matrices are small, and make runs JOBS at a time.
export OPENBLAS_NUM_THREADS := 1
MAKEFLAGS += --no-builtin-rules
ifeq ($(MAKELEVEL)$(filter -j%,$(MAKEFLAGS))$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(JOBS)
endif
.DEFAULT_GOAL := all
.PHONY: all paper notebooks verify controls test lint site site-test bench check pins setup clean help FORCE

# The rules for results, figures, tables and the PDF come from paper/pipeline/graph.py.
ifneq ($(filter-out verify controls test lint site site-test bench check pins setup clean help,$(or $(MAKECMDGOALS),all)),)
# `-include` would hide a failed set-up, and `include` complains of a missing file. So the file
# starts out empty and dated long ago, which has make write it before anything else.
$(shell test -f $(RULES) || { mkdir -p $(dir $(RULES)) && touch -t 200001010000 $(RULES); })
include $(RULES)
endif

all: paper notebooks ## Make every result, figure, table and notebook, and the PDF

paper: $(BUILT) ## The same, without the notebooks

notebooks: $(NOTEBOOKS) ## Execute the notebooks

verify: $(INSTALLED) ## Check every claim, and print the verdicts
	$(BIN)/cevm verify --profile $(PROFILE) --seed $(SEED)

controls: $(INSTALLED) ## Plant errors in every formula, and publish the share that is caught
	$(BIN)/python -m cevm.paper.controls $(OUT) $(ONLY) --jobs $(WORKERS) \
		$(if $(filter output,$(OUT)),--page docs/controls.md)

test: $(INSTALLED) ## Run the tests
	$(BIN)/pytest -n 2 --dist worksteal

lint: $(INSTALLED) ## Run ruff, mypy and the import rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p cevm
	$(BIN)/mypy $(wildcard .ci/*.py)
	$(BIN)/lint-imports --no-logo

site: $(EXPLORER) $(SITE_PACKAGES) ## Build the static site in build/site, from the stored results
	$(BIN)/python -m website $(OUT) $(EXPLORER) build/site

site-test: site ## Check the site's types, and test it in headless Chromium
	$(BIN)/mypy $(wildcard website/*.py)
	$(BIN)/python -m pytest -n 2 --dist worksteal website/tests

bench: $(INSTALLED) ## Measure speed, memory and coverage, beside OpenTURNS
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r benchmarks/requirements.txt
	@for benchmark in $(BENCH); do $(BIN)/python benchmarks/$$benchmark.py || exit 1; done

check: $(INSTALLED) ## Make the results afresh, and compare them with the stored ones
	rm -rf build/check
	$(MAKE) --no-print-directory paper OUT=build/check
	$(PIPELINE) compare $(OUT) build/check
	@# `make all` overwrites the stored results, so in a clone compare with the committed ones too.
	@if [ "$(PROFILE) $(SEED)" = "default 1" ] && git cat-file -e HEAD:./output/results 2>/dev/null; then \
		mkdir build/check/committed && git archive HEAD output/results | tar -x -C build/check/committed && \
		$(PIPELINE) compare build/check/committed/output build/check; fi

pins: $(INSTALLED) ## Rewrite requirements.txt from pyproject.toml
	$(BIN)/uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--fork-strategy fewest --no-annotate --custom-compile-command 'make pins' \
		$(if $(filter all,$(UPGRADE)),--upgrade,$(UPGRADE:%=--upgrade-package %)) --output-file requirements.txt

setup: $(INSTALLED) ## Only create .venv

clean: ## Remove build files and untracked exhibits; the next build starts afresh
	rm -rf build $(INSTALLED) output/tables output/formulas output/timings output/*.stamp output/figures/*.pdf

help: ## Show this list
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "  make %-10s %s\n", $$1, $$2}' Makefile
	@echo
	@echo '  Settings: PROFILE=quick|default|full  SEED=1  OUT=output  JOBS=2  PYTHON=python3'
	@echo '            SCHEDULER=tcp://HOST:PORT (Dask runs the experiments)  BENCH=walks'
	@echo '            UPGRADE=all|PACKAGE (`make pins` takes the newest versions)'
	@echo '            ONLY=cgk-4.1 (`make controls` tries only the ids that start so)'

$(PACKAGES): requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		$(call or_stop,$(PYTHON) is not Python 3.11 or later. Name one that is with PYTHON=...)
	@echo 'install the pinned packages into .venv'
	@$(PYTHON) -m venv .venv \
		$(call or_stop,$(PYTHON) could not create the environment .venv. The message above says why.)
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt \
		$(call or_stop,pip could not install the packages in requirements.txt. Its message above says why.)
	@touch $@

$(SITE_PACKAGES): website/requirements.txt $(PACKAGES) | $(INSTALLED)
	@echo 'install the packages for the site into .venv'
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.txt -r $< \
		$(call or_stop,pip could not install the packages in $<. Its message above says why.)
	@touch $@

$(EXPLORER): website/explorer.py $(filter analysis/% paper/claims/%,$(SOURCES)) | $(INSTALLED)
	$(BIN)/python -m website.explorer $@

# The strict editable install is a tree of links in build/, so it is redone when files come or go.
ifneq ($(SOURCES),$(if $(wildcard build/__editable__*),$(shell cat $(INSTALLED) 2>/dev/null)))
RELINK := $(if $(MAKE_RESTARTS),,FORCE)
endif
$(INSTALLED): $(PACKAGES) pyproject.toml $(RELINK)
	@echo 'install cevm into .venv'
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation \
		--editable . --config-settings editable_mode=strict \
		$(call or_stop,pip could not install cevm itself. Its message above says why.)
	@echo $(SOURCES) > $@

# The stamp is rewritten only when the profile or the seed changes.
ifneq ($(PROFILE) $(SEED),$(shell cat $(SETTINGS) 2>/dev/null))
$(SETTINGS): FORCE
endif
$(SETTINGS): $(PACKAGES) | $(INSTALLED)
	@$(PIPELINE) settings $@ $(PROFILE) $(SEED)

$(RULES): $(INSTALLED) $(SOURCES) $(NOTEBOOK_SOURCES)
	@$(PIPELINE) rules $@ \
		$(call or_stop,the build rules could not be written. The message above says why.)

# A dry run lists the files that are due, and a few long-lived processes build them. Starting Python
# for each file would take a third of the time.
MISSING := $(filter-out $(wildcard $(OUTPUTS)),$(OUTPUTS))
CHANGED := $(if $(wildcard $(OUTPUTS)),$(shell find $(wildcard $(OUTPUTS)) -newer $(BUILT) 2>/dev/null))
$(BUILT): $(RULES) $(SETTINGS) $(SOURCES) $(if $(MISSING)$(CHANGED),FORCE)
	@mkdir -p $(OUT) && $(DRY_RUN) $(OUTPUTS) > $@.partial
	@$(PIPELINE) batch $(OUT) $(PROFILE) $(SEED) '$(SCHEDULER)' $(WORKERS) $@.partial
	@mv $@.partial $@ && touch $@

$(NOTEBOOK_DIR)/%.ipynb: notebooks/source/%.py paper/pipeline/notebook.py $(PACKAGES) | $(INSTALLED)
	@echo 'notebook $*'
	@$(PIPELINE) notebook $< $@
