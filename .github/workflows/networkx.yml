name: Next NetworkX

on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  next:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        networkx:
          - networkx
          - git+https://github.com/networkx/networkx@main
    env:
      NETWORKX: ${{ matrix.networkx }}
      NX_DETUF_OPTIMIZE: "1"
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.14"
      - name: Install the pre-release, or main
        run: |
          tools/test --quiet --collect-only tests/test_layout.py
          .venv/bin/python -m pip install --pre --upgrade --no-deps "$NETWORKX"
      - name: Try each job
        run: tools/compare-networkx --installed
      - name: Run the parity tests
        if: ${{ !cancelled() }}
        run: tools/test --quiet tests/backend tests/graphs --ignore tests/graphs/guard
