name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  ci:
    runs-on: ubuntu-24.04
    # The tests install Debian's packages. Ubuntu has Chromium only as a snap, which cannot read their pages.
    container: rust:1.95-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          # The API is compared with that of the last released commit.
          fetch-depth: 0
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/gmp-mpfr-sys
            target/tools/bin
          key: ${{ runner.arch }}-${{ hashFiles('Cargo.lock', 'Makefile') }}
      - name: Prepare
        run: |
          git config --global --add safe.directory '*'
          rustup component add clippy rustfmt
      - run: .ci/run
