- id: driftgate-lint
  name: driftgate lint
  description: Lint the paths that the configuration lists. Unchanged files are answered from the cache.
  entry: driftgate lint
  language: python
  # A change to one helper can make a finding in a file that imports it, so the staged files are not enough.
  pass_filenames: false
  types_or: [python, javascript, jsx, ts, tsx]
