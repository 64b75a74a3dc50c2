# `make run` and `make test` install what a new machine lacks, and say so.

.PHONY: run test build setup fuzz fuzz-replay

TOOLS := $(CURDIR)/target/tools
export PATH := $(TOOLS)/bin:$(PATH)

run: build
	target/release/nestfloor compare 'floor(sqrt(2)*n*floor(sqrt(2)*n))' --n 1..1e6

build: setup
	cargo build --release --locked --package nestfloor-harness

test: setup
	cargo test --locked

setup:
	@scripts/need m4:m4 cc:gcc

# Each fuzz target in turn, for SECONDS each. BACKEND is the one that `discrepancy` searches.
TARGETS ?= $(notdir $(wildcard fuzz/seeds/*))
SECONDS ?= 600
BACKEND ?= f64

fuzz: setup $(TOOLS)/bin/cargo-fuzz
	@scripts/need c++:g++
	for target in $(TARGETS); do \
	    mkdir -p fuzz/corpus/$$target && \
	    NESTFLOOR_BACKEND=$(BACKEND) cargo fuzz run --sanitizer none --debug-assertions $$target \
	        fuzz/corpus/$$target fuzz/seeds/$$target -- -max_total_time=$(SECONDS) -timeout=20 || exit; \
	done

# Builds the fuzz targets without instrumentation, and runs each once on its seeds.
fuzz-replay: setup
	@scripts/need c++:g++
	for target in $(TARGETS); do \
	    cargo run --quiet --locked --package nestfloor-fuzz --bin $$target -- fuzz/seeds/$$target/* || exit; \
	done

$(TOOLS)/bin/cargo-fuzz:
	cargo install --locked --root $(TOOLS) cargo-fuzz
