# Targets use the active environment if it has QIIME 2, and otherwise .venv, which `env` builds.

.PHONY: help env demo test test-broad test-slow test-rachis test-packages test-conda lint bench bench-fits bench-real reproduce
.PHONY: bench-corpus bench-speed reference screenshot environment

ACTIVE := $(shell scripts/find-active-python)
PYTHON := "$(or $(ACTIVE),.venv/bin/python)"
INSTALL := $(PYTHON) scripts/install.py
ROOMS := $(addprefix q2_ltnlda/,core results data sampler analysis questions api reports)
PYTEST := -m pytest --numprocesses 2 --dist loadgroup

# Passed on as variables of the environment, so that no character in a path needs quoting.
export DEMO_TABLE := $(value TABLE)
export DEMO_TREE := $(value TREE)
export DEMO_K := $(value K)
export DEMO_C := $(value C)

help:
	@echo "make demo           analyze a simulated study, or yours: TABLE=... [TREE=...]; K=4 [C=5] does one fit"
	@echo "make test           run the tests, except the broad and the slow ones"
	@echo "make test-broad     run the manual's recipes, and the tests of the models for comparison"
	@echo "make test-slow      run the slow tests"
	@echo "make test-rachis    run the plugin's tests on the 2026 framework (Debian 12)"
	@echo "make test-packages  install a wheel, an sdist and a git URL elsewhere, and use them"
	@echo "make test-conda     build the conda recipe without QIIME 2, and test the library from it"
	@echo "make lint           run ruff and mypy"
	@echo "make bench          time a sweep beside tomotopy's LDA, and as a study grows"
	@echo "make bench-fits     measure the paper's method: tuning, and agreement between seeds (an hour)"
	@echo "make bench-real     measure analyze on real studies, beside NMF (two hours, resumes); QUICK=1 takes a few"
	@echo "make bench-corpus   measure analyze on 24 studies of many habitats, beside NMF (20 minutes, resumes)"
	@echo "make bench-speed    time analyze beside its rivals, and on large studies (half an hour, resumes)"
	@echo "make reproduce      redo the paper's experiments and figures; QUICK=1 only checks that they run"
	@echo "make reference      remake docs/actions.md from the plugin's help"
	@echo "make record-release guard the interface and artifacts of HEAD, or of COMMIT=..."
	@echo "make screenshot     remake the manual's pictures"
	@echo "make env            build .venv on Debian 12's QIIME 2"

env:
	@scripts/make-env

environment: $(if $(ACTIVE),,env)

# A mistake on the command line should not wait for an installation to be reported.
ifneq ($(filter demo,$(MAKECMDGOALS)),)
ifeq ($(if $(DEMO_TABLE),,$(if $(DEMO_TREE),alone)),alone)
$(error give TABLE=... with TREE=..., or neither for a simulated study)
endif
endif

demo: environment
	@$(INSTALL)
	@$(PYTHON) scripts/demo.py

test: environment
	@$(INSTALL) test
	@scripts/provide-browser $(PYTHON)
	$(PYTHON) $(PYTEST) -m "not slow and not broad and not packaging" --doctest-modules tests $(ROOMS)

test-broad: environment
	@$(INSTALL) test
	@scripts/provide-browser $(PYTHON)
	$(PYTHON) $(PYTEST) -m "broad and not slow" tests

test-slow: environment
	@$(INSTALL) test
	@scripts/provide-browser $(PYTHON)
	$(PYTHON) $(PYTEST) -m slow tests

test-rachis:
	.ci/make-rachis-env
	.venv-rachis/bin/python $(PYTEST) -m "not slow" tests/plugin

test-packages: environment
	@$(INSTALL) test packages
	$(PYTHON) $(PYTEST) -m packaging tests/packages

test-conda:
	scripts/test-conda

lint: environment
	@$(INSTALL) lint
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy

bench: environment
	@$(INSTALL) bench
	$(PYTHON) -m benchmarks.sweep

bench-fits: environment
	@$(INSTALL) bench test
	@scripts/provide-browser $(PYTHON)
	$(PYTHON) -m benchmarks.cost
	$(PYTHON) -m benchmarks.tuning
	$(PYTHON) -m benchmarks.reproducibility

bench-real: environment
	@$(INSTALL) bench
	$(PYTHON) -m benchmarks.real.accuracy $(if $(QUICK),quick)
	$(PYTHON) -m benchmarks.real.groups $(if $(QUICK),quick)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.prediction)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.choosing)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.steadiness)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.nulls)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.lineages)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.association)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.misleading)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.members)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.designs)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.published)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.batches)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.correcting)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.minor)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.tracking)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.matching)
	$(if $(QUICK),,$(PYTHON) -m benchmarks.real.measurements)

bench-corpus: environment
	@$(INSTALL) bench
	$(PYTHON) -m benchmarks.real.corpus

bench-speed: environment
	@$(INSTALL) bench test
	@scripts/provide-browser $(PYTHON)
	$(PYTHON) -m benchmarks.real.speed
	$(PYTHON) -m benchmarks.real.large

reproduce: environment
	@$(INSTALL) paper
	$(PYTHON) -m benchmarks.paper $(if $(QUICK),--quick)

reference: environment
	@$(INSTALL)
	$(PYTHON) -m docs.reference

screenshot: environment
	@$(INSTALL) test
	@scripts/provide-browser $(PYTHON)
	$(PYTHON) -m docs.screenshot

.PHONY: record-release
record-release: environment
	@$(INSTALL)
	$(PYTHON) scripts/record_release.py $(COMMIT)
