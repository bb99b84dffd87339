-- A ledger that a team's own scripts made. It has no created_by, and tables and columns of its own.
CREATE SCHEMA identity;
CREATE SCHEMA logbook;
CREATE SCHEMA scm;
CREATE SCHEMA analysis;

CREATE TABLE identity.users (
  user_id text PRIMARY KEY, display_name text NOT NULL, is_active boolean NOT NULL DEFAULT true,
  roles_json jsonb NOT NULL DEFAULT '[]', created_at timestamptz NOT NULL DEFAULT now(),
  updated_at timestamptz NOT NULL DEFAULT now());
CREATE TABLE identity.accounts (
  account_id bigserial PRIMARY KEY, user_id text NOT NULL REFERENCES identity.users, account_type text NOT NULL,
  account_name text NOT NULL, email text, aliases_json jsonb NOT NULL DEFAULT '[]',
  verified boolean NOT NULL DEFAULT false, updated_at timestamptz NOT NULL DEFAULT now(),
  UNIQUE (account_type, account_name));
CREATE TABLE identity.role_profiles (
  user_id text PRIMARY KEY REFERENCES identity.users, profile_sha text NOT NULL, profile_md text NOT NULL,
  source_path text, updated_at timestamptz NOT NULL DEFAULT now());

CREATE TABLE logbook.items (
  item_id bigserial PRIMARY KEY, item_type text NOT NULL, title text NOT NULL, scope_json jsonb NOT NULL DEFAULT '{}',
  status text NOT NULL DEFAULT 'open', owner_user_id text REFERENCES identity.users, watchers tsvector, place point,
  created_at timestamptz NOT NULL DEFAULT now(), updated_at timestamptz NOT NULL DEFAULT now());
CREATE TABLE logbook.events (
  event_id bigserial PRIMARY KEY, item_id bigint NOT NULL REFERENCES logbook.items, event_type text NOT NULL,
  status_from text, status_to text, payload_json jsonb NOT NULL DEFAULT '{}',
  actor_user_id text REFERENCES identity.users, source text NOT NULL DEFAULT 'tool',
  created_at timestamptz NOT NULL DEFAULT now());
CREATE TABLE logbook.attachments (
  attachment_id bigserial PRIMARY KEY, item_id bigint NOT NULL REFERENCES logbook.items, kind text NOT NULL,
  uri text NOT NULL, sha256 text NOT NULL, size_bytes bigint, meta_json jsonb NOT NULL DEFAULT '{}',
  created_at timestamptz NOT NULL DEFAULT now(), UNIQUE (item_id, kind, sha256));
CREATE TABLE logbook.kv (
  namespace text, key text, value_json jsonb NOT NULL, updated_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (namespace, key));

CREATE TABLE scm.repos (
  repo_id bigserial PRIMARY KEY, repo_type text NOT NULL CHECK (repo_type IN ('svn', 'git')), url text NOT NULL,
  project_key text NOT NULL, default_branch text, created_at timestamptz NOT NULL DEFAULT now(),
  UNIQUE (repo_type, url));
CREATE TABLE scm.svn_revisions (
  svn_rev_id bigserial PRIMARY KEY, rev_id bigint, rev_num bigint, repo_id bigint NOT NULL REFERENCES scm.repos,
  author_raw text NOT NULL, ts timestamptz, message text, is_bulk boolean NOT NULL DEFAULT false, bulk_reason text,
  meta_json jsonb NOT NULL DEFAULT '{}', source_id text);
CREATE UNIQUE INDEX ON scm.svn_revisions (repo_id, COALESCE(rev_num, rev_id));
CREATE TABLE scm.git_commits (
  git_commit_id bigserial PRIMARY KEY, commit_id text, commit_sha text, repo_id bigint NOT NULL REFERENCES scm.repos,
  author_raw text NOT NULL, ts timestamptz, message text, is_merge boolean NOT NULL DEFAULT false,
  is_bulk boolean NOT NULL DEFAULT false, bulk_reason text, meta_json jsonb NOT NULL DEFAULT '{}', source_id text);
CREATE UNIQUE INDEX ON scm.git_commits (repo_id, COALESCE(commit_sha, commit_id));
CREATE TABLE scm.mrs (
  mr_id text PRIMARY KEY, repo_id bigint NOT NULL REFERENCES scm.repos, author_user_id text REFERENCES identity.users,
  status text NOT NULL, url text, meta_json jsonb NOT NULL DEFAULT '{}', source_id text,
  created_at timestamptz NOT NULL DEFAULT now(), updated_at timestamptz NOT NULL DEFAULT now());
CREATE TABLE scm.review_events (
  id bigserial PRIMARY KEY, mr_id text NOT NULL REFERENCES scm.mrs, source_event_id text NOT NULL,
  reviewer_user_id text REFERENCES identity.users, event_type text NOT NULL, payload_json jsonb NOT NULL DEFAULT '{}',
  ts timestamptz NOT NULL DEFAULT now(), UNIQUE (mr_id, source_event_id));
CREATE TABLE scm.patch_blobs (
  blob_id bigserial PRIMARY KEY, source_type text NOT NULL, source_id text NOT NULL, uri text, sha256 text NOT NULL,
  size_bytes bigint, format text NOT NULL DEFAULT 'diff', chunking_version text, meta_json jsonb DEFAULT '{}',
  created_at timestamptz NOT NULL DEFAULT now(), updated_at timestamptz NOT NULL DEFAULT now(),
  UNIQUE (source_type, source_id, sha256));

CREATE TABLE analysis.runs (run_id bigserial PRIMARY KEY, item_id bigint REFERENCES logbook.items);
CREATE VIEW scm.v_facts AS SELECT repo_id, author_raw, ts FROM scm.svn_revisions;

CREATE FUNCTION scm.touch() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.updated_at = now(); RETURN NEW; END $$;
CREATE TRIGGER touch BEFORE UPDATE ON scm.mrs FOR EACH ROW EXECUTE FUNCTION scm.touch();
