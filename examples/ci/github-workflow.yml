# Copy to .github/workflows/driftgate.yml, and put the place of your driftgate repository for OWNER/driftgate.
name: driftgate

on:
  pull_request:
  schedule:
    - cron: "17 2 * * *"

permissions:
  # Uploading SARIF needs this in a private repository.
  actions: read
  contents: read
  security-events: write

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      # Build whatever your adapter needs here.
      - id: driftgate
        uses: OWNER/driftgate@main
        with:
          arguments: ${{ github.event_name == 'schedule' && '--profile deep' || '' }}
      - if: ${{ !cancelled() }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: ${{ steps.driftgate.outputs.sarif }}
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: driftgate-report
          path: ${{ steps.driftgate.outputs.html }}
