- id: ledger.evidence-uri-format
  level: must
  statement: >-
    An evidence URI is written memory://patch_blobs/<source_type>/<source_id>/<sha256>. The source_id is
    <repo_id>:r<revision> for svn and <repo_id>:<sha> for git. A stored URI may spell the id as its blob's row does.
  reason: Events and audits cite a patch by this URI, and find each other by comparing it as text.
  remedy: Build it in one function, from the blob's three key columns.

- id: ledger.evidence-uri-parsing
  level: must
  statement: >-
    A URI whose first segment is svn or git is read as source type, source id and SHA-256. An svn id without its r
    (1:100) is read too. A URI with another prefix or type or with a missing segment is refused.
  reason: A lenient parser turns a damaged citation into a citation of something else.
  remedy: Match the whole URI against the form, and refuse the rest.

- id: ledger.evidence-uri-strict
  level: should
  statement: An evidence URI is refused when its id is malformed, its hash is not 64 hexadecimal digits, or anything follows the hash.
  reason: Such a URI finds no blob, and would be reported as missing evidence rather than as a damaged citation.
  remedy: Check each part against its own pattern, with ASCII digits only.

- id: ledger.evidence-uri-legacy
  level: must
  statement: >-
    memory://patch_blobs/<repo_id>/r<revision>/<sha256>, with a numeric first segment, is read as the same svn blob as
    its canonical form. Unless it is refused, a short number without the r is a revision too, and a SHA is a git commit.
  reason: Events are append-only, so the URIs that old ones cite can never be rewritten.
  remedy: Fall back to the old form when the first segment is a number.

- id: ledger.evidence-uri-stored
  level: must
  statement: A patch blob's meta_json.evidence_uri is the canonical URI of its own source_type, source_id and sha256.
  reason: Readers copy this value into events, where it stays for ever.
  remedy: Write it with the blob, keeping the other keys of meta_json; `driftgate migrate` rewrites stored ones.

- id: ledger.evidence-uri-resolves
  level: must
  statement: Either form of an evidence URI resolves to the blob with that source type, source id and SHA-256, or to none.
  reason: One revision can have several blobs, and evidence means one exact content.
  remedy: Look the blob up by all three columns, with both spellings of an svn id.

- id: ledger.source-id
  level: must
  statement: >-
    A patch blob's source_type is svn or git, and its source_id is <repo_id>:r<revision> or <repo_id>:<sha>. The older
    svn spelling without r is read too. Materializing any other is a VALIDATION_ERROR.
  reason: The id is all that says where the patch can be fetched again.
  remedy: Correct the row from the revision or commit that it came from.

- id: ledger.scm-path
  level: must
  statement: >-
    A patch is written to scm/<project_key>/<repo_id>/<source_type>/<rev_or_sha>/<sha256>.<ext>, where ext is diff,
    diffstat or ministat.
  reason: With the hash in the name, a changed patch never replaces the one that was cited.
  remedy: Build the path in one function.

- id: ledger.scm-path-svn
  level: must
  statement: In a path an svn revision is r and its number, whether it was given as 100 or as r100.
  reason: A bare number would be taken for a repository's id.
  remedy: Add the r when it is missing, and only then.

- id: ledger.scm-path-git
  level: must
  statement: In a path a git commit is its SHA, full or short, as it was given and with no prefix.
  reason: A reader builds the path from the id that it holds, and must arrive at the same one.
  remedy: Do not shorten the SHA, or take one made of digits for a revision.

- id: ledger.legacy-path-fallback
  level: must
  statement: >-
    A patch is looked for at its current path first, and then at scm/<repo_id>/svn/r<revision>.<ext> or
    scm/<repo_id>/git/commits/<sha>.<ext>.
  reason: Stores written before the current layout are still in use.
  remedy: Try both paths on reading, and write only the first.

- id: ledger.uri-well-formed
  level: must
  statement: >-
    The uri of an attachment or patch blob is an artifact key (a relative path with no `..` or backslash, with or without
    artifact://), a physical address (file://, s3://, http:// or https://, or an absolute path), or an evidence URI. Only
    a patch blob that awaits materializing has none.
  reason: No tool can read, verify or protect from garbage collection what it cannot locate.
  remedy: Refuse other forms on write. In stored data, point the row at the content.

- id: ledger.artifact-keys
  level: should
  statement: Content inside the artifact store is referred to by its bare artifact key, not by a physical URI.
  reason: A key survives a change of back end, while file:// and s3:// bind the row to one.
  remedy: Convert on write. `driftgate migrate` and `artifact_cli migrate --update-db` convert stored rows.
