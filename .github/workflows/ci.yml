name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - run: .ci/run

  lowest-versions:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Install the lowest declared versions
        run: |
          python -m venv .venv
          .venv/bin/pip install --quiet uv hatchling setuptools
          .venv/bin/uv pip install --python .venv/bin/python --resolution lowest-direct \
            --editable '.[cluster,test]'
      # Not `make test`, whose development tools could raise those versions.
      - run: .venv/bin/pytest -n auto tests fuzz
        env:
          DSD_SEED: 1

  newest-python:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.x"
          check-latest: true
          cache: pip
      - run: make test PYTHON=python
        env:
          DSD_SEED: 1
