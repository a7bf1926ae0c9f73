PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: help setup demo test test-slow lint bench soak flash generated install-check home-assistant page

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-14s %s\n", $$1, $$2 }' Makefile

setup: $(READY) ## Make .venv, with suntilt and mpremote in it

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[board,dev]'
	touch $@

demo: $(READY) ## Run the firmware through a simulated year in Kathmandu
	@mkdir -p build
	$(BIN)/suntilt simulate --site kathmandu --actuator linear --plot build/demo.png

test: $(READY) ## Run the tests, apart from the slow ones
	$(BIN)/pytest -n auto --dist worksteal -q -rs -m 'not slow'

test-slow: $(READY) ## Run the slow tests: power cuts at every write, upgrades, and long storms
	$(BIN)/pytest -n auto --dist worksteal -q -rs -m slow

lint: $(READY) ## Check style, types, the direction of imports, and each MicroPython's names
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m tools.stubs
	$(BIN)/mypy --config-file firmware/mypy.ini
	$(BIN)/lint-imports

bench: $(READY) ## Measure everything but the soak, and write it into docs/ (ONLY=name picks one)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[bench]'
	$(BIN)/python -m bench $(ONLY)

soak: $(READY) ## Run the years of random faults, and write them into docs/ (FIRST=seed COUNT=years draws others)
	$(BIN)/python -m $(if $(FIRST)$(COUNT),bench.soak $(or $(FIRST),0) $(COUNT),bench soak anemometer)

flash: $(READY) ## Flash a board from suntilt.toml (or give PORT= and SOURCE=)
	$(BIN)/suntilt flash $(if $(PORT),--port $(PORT)) $(SOURCE)

generated: $(READY) ## Redraw the pictures in docs/, and rewrite package.json
	$(BIN)/python -m tools.wiring
	$(BIN)/python -m tools.mip_package
	$(BIN)/suntilt simulate --site kathmandu --actuator linear --plot docs/images/kathmandu.png
	$(BIN)/suntilt linkage --width 1100 --length 1730 --min-tilt -45 --max-tilt 45 --closed 600 --stroke 450 --speed 5 --plot docs/images/linkage.png

install-check: $(READY) ## Install from a wheel and from git, each in a new environment, and try them
	$(BIN)/python -m tools.install_check

page: $(READY) ## Use the phone's page in headless Chromium, and save screenshots in build/page/
	$(BIN)/python -m tools.page_check

home-assistant: $(READY) ## Run the virtual board against real Home Assistant, installed into build/
	$(BIN)/python -m tools.home_assistant
