- id: driftgate.stale-baseline
  level: must
  statement: Every entry of the baseline names a finding that still occurs.
  reason: An entry that outlives its fault would accept the same fault when it comes back.
  remedy: Run the same command with --prune-baseline, and commit the smaller file.
