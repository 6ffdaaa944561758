name: Nightly

on:
  schedule:
    - cron: "17 1 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  campaign:
    runs-on: ubuntu-latest
    timeout-minutes: 300
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: make setup
      - uses: actions/cache/restore@v5
        with:
          path: nights
          key: nights-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: nights-
      - name: Name tonight's folder
        run: echo "TONIGHT=nights/$(date -u +%Y-%m-%dT%H%M%S)" >> "$GITHUB_ENV"
      - name: Campaign
        run: .venv/bin/dsd fuzz --time 4h --out "$TONIGHT"
      - name: Report, with the trend
        if: ${{ !cancelled() }}
        run: |
          .venv/bin/dsd report nights/* -o "$TONIGHT"
          cat "$TONIGHT/summary.md" >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: campaign
          path: ${{ env.TONIGHT }}
      - uses: actions/cache/save@v5
        if: ${{ !cancelled() }}
        with:
          path: nights
          key: nights-${{ github.run_id }}-${{ github.run_attempt }}

  mutants:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: make setup
      - run: .venv/bin/dsd mutants --seed "$((GITHUB_RUN_NUMBER * 5))" --out mutants
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: mutants
          path: mutants

  hypothesis:
    runs-on: ubuntu-latest
    timeout-minutes: 300
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      # Saved findings are replayed as regression tests.
      - uses: actions/cache/restore@v5
        with:
          path: dsd-findings
          key: findings-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: findings-
      - run: DSD_PROFILE=nightly make fuzz
      - uses: actions/cache/save@v5
        if: ${{ !cancelled() && hashFiles('dsd-findings/**') != '' }}
        with:
          path: dsd-findings
          key: findings-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v7
        if: ${{ failure() }}
        with:
          name: findings
          path: dsd-findings
