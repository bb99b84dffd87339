CREATE TABLE customer (id INTEGER PRIMARY KEY, email TEXT NOT NULL UNIQUE, phone TEXT, tel TEXT);
CREATE TABLE invoice (
  id INTEGER PRIMARY KEY,
  customer_id INTEGER NOT NULL REFERENCES customer (id),
  country TEXT,
  issued_at TEXT
);
INSERT INTO customer VALUES (1, 'one@example.com', '555-0100', NULL), (2, 'two@example.com', NULL, '555-0101');
INSERT INTO invoice VALUES
  (1, 1, 'US', '2026-01-10T14:00:00Z'),
  (2, 2, 'USA', '2026-01-11T09:30:00Z'),
  (3, 2, 'DE', '2026-01-12 10:00:00');
