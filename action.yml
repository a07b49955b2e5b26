name: purelens check
description: Hold Rust code to its purity contracts, and annotate what breaks them.
branding:
  icon: filter
  color: green

inputs:
  path:
    description: A Cargo workspace, a package or a folder.
    default: .
  strict:
    description: Whether latent effects count against contracts, and any diagnostic fails the check.
    default: "false"
  baseline:
    description: A file of findings to leave out, made with `purelens check --write-baseline`.
    default: ""
  args:
    description: Further options, separated by spaces, such as `--all-features`.
    default: ""
  sarif:
    description: A file to write SARIF to, in place of annotations.
    default: ""

runs:
  using: composite
  steps:
    # A branch's name says nothing of its contents, so the cache is keyed by the source itself.
    - id: source
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/run" key >> "$GITHUB_OUTPUT"
    - uses: actions/cache@v4
      with:
        path: ${{ runner.temp }}/purelens
        key: purelens-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.key }}
    # Inputs go through the environment, so that none is ever read as shell code.
    - shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/run" check
      env:
        INPUT_PATH: ${{ inputs.path }}
        INPUT_STRICT: ${{ inputs.strict }}
        INPUT_BASELINE: ${{ inputs.baseline }}
        INPUT_ARGS: ${{ inputs.args }}
        INPUT_SARIF: ${{ inputs.sarif }}
