name: driftgate
description: Hold a pull request's source, behaviour and stored data to their contracts.

inputs:
  arguments:
    description: More arguments for `driftgate check`, separated by spaces or line ends, such as `--shard 1/4`.
    default: ""
  extras:
    description: Optional parts to install, separated by commas (postgres, http).
    default: ""
  working-directory:
    description: The folder that holds the configuration.
    default: .

outputs:
  sarif:
    description: The path of the SARIF report.
    value: ${{ runner.temp }}/driftgate.sarif
  junit:
    description: The path of the JUnit report.
    value: ${{ runner.temp }}/driftgate.xml
  html:
    description: The path of the HTML report.
    value: ${{ runner.temp }}/driftgate.html

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v6
      with:
        python-version: "3.12"
        # The job's own Python stays on the PATH, for targets that need it.
        update-environment: false
    - name: Install driftgate
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        EXTRAS: ${{ inputs.extras }}
      run: |
        "$PYTHON" -m venv "$RUNNER_TEMP/driftgate"
        for bin in "$RUNNER_TEMP/driftgate/bin" "$RUNNER_TEMP/driftgate/Scripts"; do
          if [ -d "$bin" ]; then
            "$bin/python" -m pip install --quiet "$GITHUB_ACTION_PATH${EXTRAS:+[$EXTRAS]}"
            echo "DRIFTGATE=$bin/driftgate" >> "$GITHUB_ENV"
          fi
        done
    - name: Check
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        ARGUMENTS: ${{ inputs.arguments }}
      run: |
        read -ra arguments <<< "${ARGUMENTS//[$'\r\n']/ }"
        "$DRIFTGATE" check --format github "${arguments[@]}" \
          --report "$RUNNER_TEMP/driftgate.sarif" \
          --report "$RUNNER_TEMP/driftgate.xml" \
          --report "$RUNNER_TEMP/driftgate.html"
