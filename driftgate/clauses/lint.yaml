- id: driftgate.readable-source
  level: must
  statement: Every file that is linted can be read, parsed and analysed.
  reason: A file that was not checked may hold any fault, so it cannot count as a pass.
  remedy: Mend the file, or list it under `exclude` in [lint] if it is not source that you maintain.

- id: driftgate.valid-syntax
  level: should
  statement: The parser understands all of a TypeScript or JavaScript file.
  reason: >-
    The part that it does not understand is not checked. This is only a warning, since the grammar also lacks
    a little valid syntax.
  remedy: Mend the syntax there. If it is valid, write it another way, or accept the warning in the baseline.

- id: driftgate.explained-suppression
  level: must
  statement: A suppression names the rules that it silences and gives a reason. One that does not silences nothing.
  reason: A reviewer cannot judge an exception that nobody explained, and a blanket one hides the next fault too.
  remedy: "Write the comment as `driftgate: ignore[RULE] why this line is right`."

- id: driftgate.used-suppression
  level: should
  statement: Every suppression silences a finding.
  reason: A suppression that outlives its finding would silence a new fault on the same line.
  remedy: Delete the comment, or move it to the line of the finding or the line above that.

- id: driftgate.rule-examples
  level: must
  statement: A lint rule has valid and invalid examples, and it reports exactly the invalid ones.
  reason: The examples are the rule's tests and its reference page.
  remedy: Mend the rule or the example.

- id: driftgate.matched-glob
  level: must
  statement: Every glob of [lint.contracts] matches a file.
  reason: A misspelt or outdated glob takes code out of its contract, and the run would still pass.
  remedy: Correct the glob, or remove it.
