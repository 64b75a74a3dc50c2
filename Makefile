# `make run` and `make test` install what a new machine lacks, and say so.

.PHONY: run test build setup

run: build
	target/release/nestfloor compare 'floor(sqrt(2)*n*floor(sqrt(2)*n))' --n 1..1e6

build: setup
	cargo build --release --locked --package nestfloor-harness

test: setup
	cargo test --locked --workspace

setup:
	@scripts/need m4:m4 cc:gcc
