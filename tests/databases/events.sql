PRAGMA journal_mode = WAL;
CREATE TABLE events (
  id TEXT PRIMARY KEY NOT NULL, full_title TEXT, color_title TEXT, simple_title TEXT NOT NULL,
  start_time TEXT, end_time TEXT, is_all_day BOOLEAN DEFAULT 0, description TEXT, location TEXT,
  emoji TEXT, color TEXT, is_completed BOOLEAN DEFAULT 0, is_timer BOOLEAN DEFAULT 0,
  is_plan BOOLEAN DEFAULT 0, tags TEXT, eventlog TEXT, source_account_id TEXT, source_calendar_id TEXT,
  sync_status TEXT DEFAULT 'local-only', created_at TEXT NOT NULL, updated_at TEXT NOT NULL,
  deleted_at TEXT, is_archived BOOLEAN DEFAULT 0);
CREATE INDEX live_events_by_time ON events(start_time, end_time) WHERE deleted_at IS NULL;
CREATE TABLE attachments (id TEXT PRIMARY KEY, filename TEXT,
  event_id TEXT NOT NULL REFERENCES events(id) ON DELETE CASCADE);
CREATE VIRTUAL TABLE events_fts USING fts5(simple_title, content='events');
CREATE TRIGGER index_new AFTER INSERT ON events BEGIN
  INSERT INTO events_fts(rowid, simple_title) VALUES (new.rowid, new.simple_title); END;
CREATE TRIGGER index_gone AFTER DELETE ON events BEGIN
  INSERT INTO events_fts(events_fts, rowid, simple_title) VALUES ('delete', old.rowid, old.simple_title); END;
CREATE TRIGGER index_changed AFTER UPDATE ON events BEGIN
  INSERT INTO events_fts(events_fts, rowid, simple_title) VALUES ('delete', old.rowid, old.simple_title);
  INSERT INTO events_fts(rowid, simple_title) VALUES (new.rowid, new.simple_title); END;
INSERT INTO events (id, simple_title, start_time, end_time, is_timer, is_plan, tags, source_calendar_id,
                    created_at, updated_at) VALUES
  ('gap', 'removed', NULL, NULL, 0, 0, NULL, NULL, '2025-11-01 08:00:00', '2025-11-01 08:00:00'),
  ('plan', 'report', NULL, NULL, 0, 1, '[]', NULL, '2025-11-05T16:30:00.000Z', '2025-11-05T16:30:00.000Z'),
  ('meeting', 'standup', '2025-12-01T02:00:00Z', '2025-12-01T03:00:00Z', 0, 0, '["work"]', 'cal-1',
   '2025-11-30 08:00:00', '2025-11-30 08:00:00'),
  ('timer', 'focus', '2025-10-03 09:00:00', '2025-10-03 09:25:00', 1, 0, NULL, NULL,
   '2025-10-03 09:00:00', '2025-10-03 09:25:00');
DELETE FROM events WHERE id = 'gap';
INSERT INTO attachments VALUES ('a1', 'draft.pdf', 'plan'), ('a2', 'photo.png', 'timer');
