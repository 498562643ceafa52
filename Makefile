# Each target first installs whatever it needs and finds missing. See docs/install.md.
BIN := .venv/bin
# The tests run two at a time, so neither may spread over more cores.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1

.PHONY: run install test quick lint format docs pages gallery packaging

run: install  # solve the YT joint; pass options as in: make run ARGS="--quality draft"
	$(BIN)/shelljoint run yt-joint $(ARGS)

install:
	@sh scripts/install.sh run

test:
	@sh scripts/install.sh test
	$(ONE_THREAD) $(BIN)/python -m pytest -n 2 $(ARGS)

quick:  # the tests that need no solver and take no time
	@sh scripts/install.sh test
	$(ONE_THREAD) $(BIN)/python -m pytest -n 2 -m "not solver and not slow" $(ARGS)

lint:
	@sh scripts/install.sh lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format:
	@sh scripts/install.sh lint
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

docs:  # build the manual into build/site; a broken link fails
	@sh scripts/install.sh docs
	$(BIN)/mkdocs build

pages: install  # write the manual's generated pages and the README's table again, without solving
	$(BIN)/python scripts/write_pages.py

gallery: install  # draw the picture of each bundled case again
	$(BIN)/python scripts/gallery.py

packaging: install  # install a wheel and a git URL outside the checkout, and solve with each
	$(ONE_THREAD) sh scripts/check-packaging.sh
