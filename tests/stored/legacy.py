"""A legacy database of each contract, in SQL that both databases take."""

SHA = "ab" * 32
TIME = "2026-01-20T03:00:00.000Z"
CONTENT = '{"type":"doc","content":[{"type":"paragraph","content":[{"type":"text","text":"新的开头"}]}]}'


def uuid(number):
    return f"00000000-0000-4000-8000-{number:012}"


DOCUMENTS = f"""
CREATE TABLE documents (document_id TEXT PRIMARY KEY, project_id TEXT NOT NULL, title TEXT NOT NULL,
  content_json TEXT NOT NULL, content_text TEXT NOT NULL, content_md TEXT NOT NULL,
  created_at BIGINT NOT NULL, updated_at BIGINT NOT NULL);
CREATE TABLE document_versions (version_id TEXT PRIMARY KEY, project_id TEXT NOT NULL,
  document_id TEXT NOT NULL REFERENCES documents(document_id) ON DELETE CASCADE, actor TEXT NOT NULL,
  content_json TEXT NOT NULL, content_text TEXT NOT NULL, content_md TEXT NOT NULL,
  created_at BIGINT NOT NULL);
INSERT INTO documents VALUES
  ('d1', 'p1', '第一章', '{CONTENT}', '旧的开头', '旧的开头', 1769700000000, 1769700060000);
INSERT INTO document_versions
  SELECT 'v1', project_id, document_id, 'auto', content_json, '新的开头', '新的开头', updated_at
  FROM documents;
"""

MEMORY = f"""
CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE user_memory (id TEXT PRIMARY KEY, type TEXT NOT NULL, content TEXT NOT NULL, project_id TEXT,
  created_at TEXT NOT NULL, updated_at TEXT NOT NULL);
INSERT INTO settings VALUES ('schema_version', '9'), ('font_size', '9');
INSERT INTO user_memory VALUES ('m1', 'preference', '少用感叹号', NULL, '{TIME}', '{TIME}'),
  ('learned:m2', 'style', 'Short sentences', 'p1', '{TIME}', '{TIME}');
"""

REMINDERS = f"""
CREATE TABLE reminder_outbox (op_id TEXT PRIMARY KEY, event_id TEXT, action TEXT, occurred_at TEXT,
  retry_count INTEGER, state TEXT, attempts_log TEXT);
INSERT INTO reminder_outbox VALUES ('{uuid(1)}', '{uuid(9)}', 'cancel', '{TIME}', 0, 'pending', 'kept'),
  ('{uuid(2)}', '{uuid(9)}', '取消', '{TIME}', 2, 'done', NULL),
  ('{uuid(3)}', '{uuid(9)}', 'snooze10m', '{TIME}', 0, 'pending', NULL);
"""

_STAMP = f"created_at TEXT DEFAULT '{TIME}', created_by TEXT DEFAULT 'ann', source TEXT DEFAULT 'tool'"
LEDGER = f"""
CREATE TABLE repos (id INTEGER PRIMARY KEY, repo_type TEXT, url TEXT, {_STAMP});
CREATE TABLE svn_revisions (repo_id INTEGER REFERENCES repos, rev_id INTEGER, {_STAMP},
  PRIMARY KEY (repo_id, rev_id));
CREATE TABLE git_commits (id INTEGER PRIMARY KEY, repo_id INTEGER, commit_id TEXT, {_STAMP});
CREATE TABLE patch_blobs (blob_id INTEGER PRIMARY KEY, source_type TEXT, source_id TEXT, sha256 TEXT,
  uri TEXT, {_STAMP});
CREATE TABLE events (event_id INTEGER PRIMARY KEY, item_id INTEGER, event_type TEXT, payload_json TEXT,
  {_STAMP});
CREATE TABLE items (name TEXT, price INTEGER);
INSERT INTO items VALUES ('no item of a logbook', 3);
INSERT INTO repos (id, repo_type, url) VALUES (1, 'svn', 'svn://example.com/a'), (2, 'git', 'ssh://git@b/b');
INSERT INTO svn_revisions (repo_id, rev_id) VALUES (1, 100), (1, 0);
INSERT INTO git_commits (id, repo_id, commit_id) VALUES (1, 2, 'abc123def');
INSERT INTO patch_blobs (blob_id, source_type, source_id, sha256, uri)
  VALUES (1, 'svn', '1:100', '{SHA}', 'file:///mnt/nfs/scm/1/svn/r100.diff');
INSERT INTO events (event_id, item_id, event_type, payload_json)
  VALUES (1, 1, 'note', '{{"evidence": "memory://patch_blobs/1/r100/{SHA}"}}');
"""

SCRIPTS = {"documents": DOCUMENTS, "memory": MEMORY, "reminders": REMINDERS, "ledger": LEDGER}
