CREATE TABLE events (
  id TEXT PRIMARY KEY,
  simple_title TEXT,
  source TEXT,
  is_task BOOLEAN DEFAULT 0,
  start_time TEXT,
  end_time TEXT,
  created_at TEXT,
  updated_at TEXT
);
INSERT INTO events VALUES
  ('standup', 'Stand-up', 'local:timecalendar', 0, '2026-01-12T08:00:00.000Z', '2026-01-12T08:15:00.000Z',
   '2026-01-05 09:00:00', '2026-01-05 09:00:00'),
  ('report', 'Write the report', 'local:plan', 1, NULL, NULL, '2026-01-06 10:00:00', '2026-01-06 10:00:00'),
  ('dentist', 'Dentist', 'local:timecalendar', 0, NULL, NULL, '03/04/2025', '2026-01-07 11:00:00');
