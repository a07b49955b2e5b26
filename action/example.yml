# A workflow that uses every input of the action. `.ci/web` has actionlint check it against action.yml.
name: purity
on: [push, pull_request]
permissions:
  contents: read
  security-events: write
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      # In another repository, write OWNER/purelens@REVISION here.
      - uses: ./
        with:
          path: .
          strict: true
          baseline: purelens-baseline.toml
          args: --all-features
          sarif: purelens.sarif
      - if: ${{ !cancelled() }}
        uses: github/codeql-action/upload-sarif@v3
        with:
          sarif_file: purelens.sarif
