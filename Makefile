PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

# The tests start hundreds of Pythons, and each would otherwise compile all that it imports.
test quick: export PYTHONDONTWRITEBYTECODE =
test quick: export PYTHONPYCACHEPREFIX ?= $(abspath $(VENV))/bytecode

.PHONY: demo test quick lint

# A problem in a page of Python, a design evolved for it, and its verdict against tuned annealing.
demo: $(VENV)/installed
	@sed -n '/^@problem/,$$p' examples/max_cut.py
	$(BIN)/heursmith design max-cut --plugin examples/max_cut.py --size 300 --work 0.003 --runs 4000 \
		--initial generic --baselines generic --out demo/$$(date +%Y%m%d-%H%M%S)

test: $(VENV)/installed-dev
	$(BIN)/pytest -n auto --dist worksteal

# What is likeliest to differ between Pythons: bytecode, digests, step counts, source text, and
# one plugin from its declaration to a compiled run. `make quick PYTHON=... VENV=...` tries another.
QUICK = tests/components/test_cache.py tests/components/test_structs.py tests/files/test_text.py \
	tests/generator/test_mapper.py tests/generator/test_toolbox.py tests/grammars/test_parser.py \
	tests/plugins/test_counting.py tests/test_quick.py

quick: $(VENV)/installed-quick
	$(BIN)/python --version
	$(BIN)/pytest $(QUICK)

# mypy cannot follow an editable install of this layout, so it reads a copy.
lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build
	$(BIN)/pip install --quiet --no-deps --no-compile --target build/typed .
	cd build/typed && $(abspath $(BIN))/mypy --config-file $(CURDIR)/pyproject.toml -p heursmith

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --editable .
	touch $@

$(VENV)/installed-dev $(VENV)/installed-quick: $(VENV)/installed-%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --editable '.[$*]'
	touch $@ $(VENV)/installed
