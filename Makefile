# Everything runs in a local environment, which the first target to need it sets up.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := $(shell find src -name "_[a-z]*.py" -o -name "*.pxd" -o -name "*.hpp")
CHECKED := build/checked/lib
ON_CHECKED = GRAPHCERT_CHECKED=1 PYTHONPATH=$(abspath $(CHECKED)) PYTHONMALLOC=malloc \
	LD_PRELOAD="$(SANITIZER) $$(gcc -print-file-name=libstdc++.so.6)" \
	ASAN_OPTIONS=detect_leaks=0:malloc_context_size=0
SANITIZER = $$(gcc -print-file-name=libasan.so)
PARSERS ?= csv nodes blocks prec json net sif graphml gexf gml mtx dot dimacs dl bnet counted osm overpass geojson wkt streets pbf gpkg \
	shapefile geoparquet results lessons
FUZZ_SECONDS ?= 180
FAMILIES ?= arborescence closure mines balance paths routes reading batch

.PHONY: demo test doctest docs lint checked test-checked fuzz bench wheel clean
.PRECIOUS: $(VENV)/has-%

demo: $(VENV)/installed
	mkdir -p build
	$(BIN)/graphcert arborescence examples/irrigation.csv --root spring --output build/demo.json
	$(BIN)/graphcert verify build/demo.json examples/irrigation.csv

test: $(VENV)/installed $(VENV)/has-test
	$(BIN)/pytest -q -n auto --maxprocesses 4

doctest: $(VENV)/installed $(VENV)/has-test
	$(BIN)/pytest -q --doctest-modules --ignore-glob='*/_[a-z]*.py' --doctest-glob='*.md' \
		--ignore docs/site src README.md docs

docs: $(VENV)/installed $(VENV)/has-docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs/site \
		--doctree-dir build/site-cache . build/site

lint: $(VENV)/installed $(VENV)/has-lint node_modules
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx eslint src
	npx prettier --check --log-level warn "src/**/*.{js,css}"

# A second build, with bounds checks and AddressSanitizer. It needs GCC on Linux.
checked: $(VENV)/installed $(VENV)/has-test $(VENV)/has-build
	rm -rf $(CHECKED)
	GRAPHCERT_CHECKED=1 $(BIN)/python setup.py --quiet build --build-lib $(CHECKED)

# The tests of what reaches a kernel.
test-checked: checked
	$(ON_CHECKED) $(BIN)/pytest -q -n auto --maxprocesses 4 --capture=sys \
		--ignore tests/app --ignore tests/backend --ignore tests/batch --ignore tests/cli --ignore tests/plot \
		--ignore tests/textbook --ignore tests/formats/test_workbook.py

fuzz: SANITIZER = $$($(BIN)/python -c 'import atheris; print(atheris.path())')/asan_with_fuzzer.so
fuzz: checked $(VENV)/has-fuzz
	for parser in $(PARSERS); do $(ON_CHECKED) $(BIN)/python -m tests.fuzz $$parser \
		-max_total_time=$(FUZZ_SECONDS) -artifact_prefix=build/$$parser- || exit; done

bench: $(VENV)/installed $(VENV)/has-bench
	$(BIN)/python -m compileall -q src
	for family in $(FAMILIES); do $(BIN)/python -m benchmarks.$$family $(ONLY) || exit; done

# The sdist, and a manylinux wheel built from it. No library is bundled, so nothing needs patching.
wheel: $(VENV)/has-wheel
	rm -rf dist build/wheel && mkdir -p build/wheel dist
	$(BIN)/python -m build --outdir build/wheel >build/wheel.log 2>&1 || { tail -40 build/wheel.log; exit 1; }
	$(BIN)/auditwheel repair --patcher none --wheel-dir dist build/wheel/*.whl
	cp build/wheel/*.tar.gz dist

clean:
	rm -rf build dist node_modules $(VENV) src/*.egg-info $$(find src -name "*.so")

node_modules: package.json
	npm install --silent --no-package-lock --no-audit --no-fund
	touch $@

$(VENV)/created:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet 'pip>=25.1'
	touch $@

$(VENV)/installed: $(VENV)/created pyproject.toml setup.py $(KERNELS)
	$(BIN)/python -m pip install --quiet --editable '.[excel,maps,plot]'
	touch $@

$(VENV)/has-%: $(VENV)/created pyproject.toml
	$(BIN)/python -m pip install --quiet --group $*
	touch $@
