- id: driftgate.record-is-object
  level: must
  statement: Every record of a table is a JSON object.
  reason: A null, a number or a string among the records has no fields to check, and breaks most readers.
  remedy: Remove it, or restore the record that belonged there. A migration leaves it as it is.

- id: driftgate.checks-can-run
  level: must
  statement: A table or column that a version 1 contract checks has not been renamed.
  reason: The checks that read it no longer run, so the audit would pass whatever it holds.
  remedy: >-
    Give the new name in tables.yaml, or under `tables` or `columns` in the store's [[audit]] entry. In version 2,
    tables.yaml can say which tables are optional.

- id: driftgate.known-zone
  level: should
  statement: A migration knows the zone of the times that have no offset.
  reason: >-
    A database's CURRENT_TIMESTAMP and many ORMs write UTC with no offset. Such a time has the right form, and is
    hours off all the same.
  remedy: Compare a stored time with what the app shows, and give the zone that it was written in with --assume-tz.

- id: driftgate.undo-conflict
  level: should
  statement: Nothing that a migration changed has been changed again before it is undone.
  reason: Of two changes to one value only one can stay, and the later is the user's own work.
  remedy: Check that the old version of the app can read the value that stays. The backup holds the old one.

- id: driftgate.sole-writer
  level: must
  statement: No other program writes a file while a migration or an undo replaces it.
  reason: A program that has the old file open goes on writing to it, and the store never gets those records.
  remedy: Stop that program, recover what it wrote, and run the command again.

- id: driftgate.table-is-declared
  level: should
  statement: The app declares each table that a migration adds to a Dexie export.
  reason: Dexie's importInto() refuses a file with a table that the database lacks, or with an option skips its rows.
  remedy: Add the table to stores() in a new version of the database, and import with acceptVersionDiff.
