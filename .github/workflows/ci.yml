name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # The Makefile builds its environments on this system's QIIME 2.
    container: debian:12
    timeout-minutes: 90
    steps:
      - name: Install git, so that the checkout is a repository
        run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - name: Lint, test and check the packages
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          .ci/run
