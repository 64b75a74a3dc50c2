# Each target installs what it needs and a new machine lacks, and says so.

.PHONY: run build wheel test test-python lint-python test-outside test-slurm install-check semver bench race \
	race-python python-peers cliffs figures instructions instructions-record fuzz fuzz-replay teeth setup runner semver-tool

TOOLS := $(CURDIR)/target/tools
VENV := $(TOOLS)/venv
FRESH := $(CURDIR)/target/fresh
export PATH := $(TOOLS)/bin:$(PATH)

run: build
	target/release/nestfloor compare 'floor(sqrt(2)*n*floor(sqrt(2)*n))' --n 1..1e6

build: setup
	cargo build --release --locked --package nestfloor-harness

wheel: setup $(VENV)/ready
	$(VENV)/bin/maturin build --release --out target/wheels

test: setup $(VENV)/ready
	cargo test --locked
	$(MAKE) test-python

# Installs a wheel in a fresh virtual environment, and tests it there. Its tests compute little, so it
# is not optimised.
test-python: setup $(VENV)/ready
	rm -rf $(FRESH)
	CARGO_PROFILE_DEV_OPT_LEVEL=0 $(VENV)/bin/maturin build --quiet --out $(FRESH)/wheel
	python3 -m venv $(FRESH)/venv
	$(FRESH)/venv/bin/pip install --quiet --disable-pip-version-check $(FRESH)/wheel/*.whl pytest pandas
	$(FRESH)/venv/bin/pytest --quiet

lint-python: $(VENV)/ready
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy

# The tests that drive other programs: reports in Chromium, shards under GNU Parallel, and random
# programs in the real languages.
test-outside: setup $(VENV)/ready
	@scripts/need chromium:chromium parallel:parallel node:nodejs gp:pari-gp
	PATH="$(VENV)/bin:$$PATH" cargo test --locked --test suite -- --ignored outside:: languages:: notations:: printed:: fma::

# Runs the recipe in docs/shards.md under a private one-node Slurm. Not part of CI.
test-slurm: build
	@scripts/need sbatch:slurm-wlm ss:iproute2 ps:procps
	scripts/slurm-check target/release/nestfloor

install-check: setup $(VENV)/ready
	scripts/install-check

# The published crates' API against that of the last released commit.
semver: setup semver-tool
	scripts/semver-check

bench: setup
	cargo bench --locked

# Writes the measurements, and prints each target with its outcome.
race: setup python-peers
	@scripts/need gp:pari-gp /usr/include/arb.h:libflint-arb-dev
	cargo run --release --locked --package nestfloor-benches --features rival --example race \
	    > target/measurements.md
	$(VENV)/bin/python benches/python/race.py >> target/measurements.md
	mv target/measurements.md docs/measurements.md

race-python: python-peers
	$(VENV)/bin/python benches/python/race.py

python-peers: wheel
	$(VENV)/bin/pip install --quiet --disable-pip-version-check 'python-flint>=0.7'
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --force-reinstall --no-deps --no-index --find-links target/wheels nestfloor

cliffs: setup
	cargo run --release --locked --example cliffs > target/cliffs.svg
	mv target/cliffs.svg docs/images/cliffs.svg

# Draws the docs' other pictures, by the commands that their pages show.
figures: build
	target/release/nestfloor compare 'floor(sqrt(2)*n*floor(sqrt(2)*n))' --n 1..1e6 --plot docs/images/compare.svg
	target/release/nestfloor theorem 'sqrt(2)' 3 --n 1..1e8 --bins 60 --plot docs/images/root-two.svg
	target/release/nestfloor survey --max-k 8 --n 1..1e9 --in-doubt 1e10 --plot docs/images/survey.svg

instructions-record: RECORD := --record
instructions instructions-record: setup runner
	@scripts/need valgrind:valgrind
	cargo bench --locked --profile counts --bench instructions -- --output-format=json > target/instructions.jsonl
	cargo run --quiet --locked --example instruction_gate -- $(RECORD) < target/instructions.jsonl

# Each fuzz target in turn, for SECONDS each. BACKEND is the one that `discrepancy` searches, with
# fused products if FMA=1.
TARGETS ?= $(notdir $(wildcard fuzz/seeds/*))
SECONDS ?= 600
BACKEND ?= f64

fuzz: setup $(TOOLS)/bin/cargo-fuzz
	@scripts/need c++:g++
	for target in $(TARGETS); do \
	    mkdir -p fuzz/corpus/$$target && \
	    NESTFLOOR_BACKEND=$(BACKEND) NESTFLOOR_FMA=$(FMA) cargo fuzz run --sanitizer none --debug-assertions $$target \
	        fuzz/corpus/$$target fuzz/seeds/$$target -- -max_total_time=$(SECONDS) -timeout=20 || exit; \
	done

# Builds the fuzz targets without instrumentation, and runs each once on its seeds. With --tests,
# the other crates get the features that `make test` has already built them with.
fuzz-replay: setup
	@scripts/need c++:g++
	cargo build --locked --workspace --exclude nestfloor-python --bins --tests
	@for target in $(TARGETS); do \
	    target/debug/$$target -timeout=20 fuzz/seeds/$$target/* > target/replay.log 2>&1 \
	        || { cat target/replay.log; exit 1; }; \
	    echo "$$target: replayed $$(grep -c '^Executed' target/replay.log) seeds"; \
	done

# Shrinks each filter's error margin in turn, and checks that a test then fails.
teeth: setup
	@scripts/need python3:python3
	scripts/teeth.py

setup:
	@scripts/need m4:m4 cc:gcc

$(VENV)/ready:
	@scripts/need python3:python3
	@python3 -c 'import ensurepip' 2> /dev/null || scripts/need ensurepip:python3-venv
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check 'maturin>=1.9.4,<2' 'numpy>=2.1,<3' ruff==0.17.8 mypy==2.5.0
	touch $@

$(TOOLS)/bin/cargo-fuzz:
	cargo install --locked --root $(TOOLS) cargo-fuzz

runner: $(TOOLS)/bin/iai-callgrind-runner

semver-tool: $(TOOLS)/bin/cargo-semver-checks

# It must know the version of rustdoc's JSON that the compiler writes. Its manifest optimises
# every dependency, which would take far longer than it saves.
$(TOOLS)/bin/cargo-semver-checks:
	CARGO_PROFILE_DEV_DEBUG=false cargo install --quiet --locked --debug --root $(TOOLS) \
	    --config 'profile.dev.package."*".opt-level=0' cargo-semver-checks --version 0.51.0

$(TOOLS)/bin/iai-callgrind-runner:
	CARGO_PROFILE_DEV_DEBUG=false cargo install --quiet --locked --debug --root $(TOOLS) iai-callgrind-runner --version 0.16.1
