name: nightly

on:
  schedule:
    - cron: '17 2 * * *'
  workflow_dispatch:

permissions:
  contents: read

concurrency: nightly

jobs:
  shard:
    runs-on: ubuntu-24.04
    timeout-minutes: 180
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/set-up
      - run: sudo env "PATH=$PATH" scripts/setup
      - run: ibctl doctor --backend uml
      - run: JOBS=$(nproc) scripts/nightly shard ${{ matrix.shard }}/${{ strategy.job-total }} results/nightly
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: results/nightly/shard-${{ matrix.shard }}
          retention-days: 14
          overwrite: true

  soak:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/set-up
      - run: sudo env "PATH=$PATH" scripts/setup
      # Each night draws other networks and faults.
      - run: ibctl soak --backend uml --jobs $(nproc) --runs 200 --budget 90min --seed ${{ github.run_number }} --out results/soak
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: soak
          path: results/soak
          retention-days: 14
          overwrite: true

  tests:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          # A reference's run is repeated with the commit that made it.
          fetch-depth: 0
      - uses: ./.github/actions/set-up
      # Only the test of the exported tables needs these.
      - run: sudo apt-get update -qq && sudo apt-get install -y -qq --no-install-recommends texlive-latex-recommended poppler-utils
      - run: sudo env "PATH=$PATH" CI=true scripts/test --project nightly

  debian-13:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: sudo env "PATH=$PATH" scripts/on-debian-13

  merge:
    needs: shard
    # A failed run fails its shard's job, and must still reach the tables.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/set-up
      - run: sudo env "PATH=$PATH" scripts/setup
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: results/nightly
      # The cache is saved only when this job passes, so the baseline is the last good night.
      - uses: actions/cache@v4
        with:
          path: results/baseline
          key: baseline-uml-${{ hashFiles('scenarios/sweeps/nightly.yaml') }}-${{ github.run_id }}
          restore-keys: baseline-uml-${{ hashFiles('scenarios/sweeps/nightly.yaml') }}-
      - run: scripts/nightly merge results/nightly results/baseline >> "$GITHUB_STEP_SUMMARY"
      - run: install -D results/nightly/merged/runs.csv results/baseline/runs.csv
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: report
          path: results/nightly/merged
          overwrite: true
