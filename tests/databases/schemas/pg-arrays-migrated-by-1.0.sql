-- pg-arrays.sql after driftgate 1.0.0 migrated it, as pg_dump --inserts --no-owner writes it.
CREATE TYPE public.tag AS ENUM (
    'work',
    'home'
);
CREATE TABLE public.activities (
    id text NOT NULL,
    host_event_id text,
    type text,
    start_time text,
    end_time text,
    running boolean,
    sync_mode text,
    calendar_ids text,
    external_mappings text,
    sync_status text,
    last_sync_time text,
    created_at text,
    updated_at text,
    deleted_at text
);
CREATE TABLE public.driftgate_journal (
    run integer NOT NULL,
    place bigint NOT NULL,
    kind text NOT NULL,
    entry text NOT NULL
);
CREATE TABLE public.driftgate_version_events (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.events (
    id uuid NOT NULL,
    title jsonb,
    source text,
    created_at text,
    updated_at text,
    tags text,
    calendar_ids text,
    linked_event_ids uuid[],
    parent_event_id uuid,
    start_time text,
    end_time text,
    check_type text
);
CREATE TABLE public.signals (
    id text NOT NULL,
    event_id text,
    type text,
    content text,
    "timestamp" text,
    created_by text,
    status text,
    slate_node_path text,
    text_range text,
    behavior_meta text,
    confidence double precision,
    updated_at text,
    reviewed_at text,
    reviewed_by text
);
INSERT INTO public.activities VALUES ('52f8ccbc-fec7-555a-8836-5cdcf4b45321', '00000000-0000-0000-0000-00000000000a', 'timer', '2026-01-02 10:00:00', '2026-01-02 11:00:00', NULL, NULL, NULL, NULL, NULL, NULL, '2026-01-01 00:00:00', '2026-01-01 00:00:00', NULL);
INSERT INTO public.driftgate_journal VALUES (1, 1, 'schema revision 0001', '["public","events",[{"name":"id","type":"uuid","is_required":true,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"title","type":"jsonb","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"source","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"created_at","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"updated_at","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"tags","type":"tag[]","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"calendar_ids","type":"uuid[]","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"linked_event_ids","type":"uuid[]","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"is_timer","type":"boolean","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"parent_event_id","type":"uuid","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"start_time","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"end_time","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}}],false]');
INSERT INTO public.driftgate_journal VALUES (1, 2, 'schema revision 0001', '["public","activities",null,false]');
INSERT INTO public.driftgate_journal VALUES (1, 3, 'schema revision 0001', '["''public''","activities_by_host",null,true]');
INSERT INTO public.driftgate_journal VALUES (1, 4, 'schema revision 0001', '["''public''","activities_by_start",null,true]');
INSERT INTO public.driftgate_journal VALUES (1, 5, 'schema revision 0001', '["public","signals",null,false]');
INSERT INTO public.driftgate_journal VALUES (1, 6, 'schema revision 0001', '["''public''","signals_by_event",null,true]');
INSERT INTO public.driftgate_journal VALUES (1, 7, 'schema revision 0001', '["''public''","signals_by_time",null,true]');
INSERT INTO public.driftgate_journal VALUES (1, 8, 'schema revision 0001', '["''public''","signals_by_status",null,true]');
INSERT INTO public.driftgate_journal VALUES (1, 9, 'schema revision 0001', '["''public''","signals_by_author",null,true]');
INSERT INTO public.driftgate_journal VALUES (1, 10, 'schema clean-up', '["public","events",[{"name":"id","type":"uuid","is_required":true,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"title","type":"jsonb","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"source","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"created_at","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"updated_at","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"tags","type":"tag[]","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"calendar_ids","type":"uuid[]","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"linked_event_ids","type":"uuid[]","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"is_timer","type":"boolean","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"parent_event_id","type":"uuid","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"start_time","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"end_time","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"check_type","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}}],false]');
INSERT INTO public.driftgate_journal VALUES (1, 11, 'rows', 'eAEFwTEOwCAIAMC/MMuAivIXwqBUExPTpbbv751C87O+ddZ4IKgqcJzi3h3n8IrM3FAkFWS/fOaeOUWCQKkQUeUsFu53bzP7AWArFb4=');
INSERT INTO public.driftgate_journal VALUES (1, 12, 'rows', 'eAGLVkotS80rKVbSiY6OVjKAAl0QjUZApRKVdIxNjS0tzU1NzS1jdaqVShLTi5WslKrL84uydTLyc1NrlXSUkhNzUvNSEoviM1PAklDN6GaCrYDIJRvqEKHIqFapNjY2FgBBdSw6');
INSERT INTO public.driftgate_journal VALUES (1, 13, 'rows', 'eAGNkNEKwyAMRX9l5NmC7cMe/JVSxGnopM4WTQdj7N+XSteVMdgkKCbX5B5bwCtGyiDaNs4hiDt4Bwrkuqrl/NjW0gkEkKeAoMpLyOOcLN8gjNYERf6CYexZZRMaQqcNcbGRzbGSNcdBSlWCJfPkfknI9Pk1ivtjdCZp77Zc8HHgIYVnn/dZL1YSKEozCphMYuJN9x+sYY+ZTKLSa4/RHOo3Bpv6Jqg3TntGO2i6TeuvPbquewLtU24t');
INSERT INTO public.driftgate_journal VALUES (1, 14, 'change', '{"version":1,"contract":"events","zone":"Asia/Shanghai","options":{}}');
INSERT INTO public.driftgate_journal VALUES (1, 15, 'change', '{"table":"events","record":"00000000-0000-0000-0000-00000000000a","changes":[{"clause":"events.clean-lists","field":"tags"},{"clause":"events.clean-lists","field":"calendarIds"}],"before":{"tags":"{work,home}","calendarIds":"{00000000-0000-0000-0000-0000000000c1,00000000-0000-0000-0000-0000000000c2}"},"after":{"tags":["{work,home}"],"calendarIds":["{00000000-0000-0000-0000-0000000000c1,00000000-0000-0000-0000-0000000000c2}"]}}');
INSERT INTO public.driftgate_journal VALUES (1, 16, 'change', '{"table":"events","record":"00000000-0000-0000-0000-00000000000b","changes":[{"clause":"events.no-trajectory-events","field":null}],"before":{"id":"00000000-0000-0000-0000-00000000000b","source":"local:timelog","createdAt":"2026-01-01 00:00:00","updatedAt":"2026-01-01 00:00:00","isTimer":true,"parentEventId":"00000000-0000-0000-0000-00000000000a","startTime":"2026-01-02 10:00:00","endTime":"2026-01-02 11:00:00"},"after":null}');
INSERT INTO public.driftgate_journal VALUES (1, 17, 'change', '{"table":"activities","record":"52f8ccbc-fec7-555a-8836-5cdcf4b45321","changes":[{"clause":"events.no-trajectory-events","field":null}],"before":null,"after":{"id":"52f8ccbc-fec7-555a-8836-5cdcf4b45321","hostEventId":"00000000-0000-0000-0000-00000000000a","type":"timer","startTime":"2026-01-02 10:00:00","endTime":"2026-01-02 11:00:00","createdAt":"2026-01-01 00:00:00","updatedAt":"2026-01-01 00:00:00"}}');
INSERT INTO public.driftgate_journal VALUES (1, 18, 'run', '{"version":1,"contract":"events","tables":{"events":"public.events","activities":"public.activities","signals":"public.signals"},"columns":{"events":{"$":""},"activities":{"$":""},"signals":{"$":""}},"definitions":{"activities":[{"name":"id","type":"text","is_required":true,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"host_event_id","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"type","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"start_time","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"end_time","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"running","type":"boolean","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"sync_mode","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"calendar_ids","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"external_mappings","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"sync_status","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"last_sync_time","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"created_at","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"updated_at","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"deleted_at","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}}],"events":[{"name":"id","type":"uuid","is_required":true,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"title","type":"jsonb","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"source","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"created_at","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"updated_at","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"tags","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"calendar_ids","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"linked_event_ids","type":"uuid[]","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"parent_event_id","type":"uuid","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"start_time","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"end_time","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"check_type","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}}],"signals":[{"name":"id","type":"text","is_required":true,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"event_id","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"type","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"content","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"timestamp","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"created_by","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"status","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"slate_node_path","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"text_range","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"behavior_meta","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"confidence","type":"double precision","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"updated_at","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"reviewed_at","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}},{"name":"reviewed_by","type":"text","is_required":false,"is_computed":false,"default":null,"collation":"","comment":null,"checks":{}}]},"revision":null,"checksums":{"events":[["id","title","source","created_at","updated_at","tags","calendar_ids","linked_event_ids","is_timer","parent_event_id","start_time","end_time"],2,3186757903]},"backup":null}');
INSERT INTO public.driftgate_version_events VALUES ('0001');
INSERT INTO public.events VALUES ('00000000-0000-0000-0000-00000000000a', '{"simpleTitle": "A"}', 'local:plan', '2026-01-01 00:00:00', '2026-01-01 00:00:00', '["{work,home}"]', '["{00000000-0000-0000-0000-0000000000c1,00000000-0000-0000-0000-0000000000c2}"]', '{00000000-0000-0000-0000-00000000000b}', NULL, NULL, NULL, NULL);
ALTER TABLE ONLY public.activities
    ADD CONSTRAINT activities_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.driftgate_journal
    ADD CONSTRAINT driftgate_journal_pkey PRIMARY KEY (run, place);
ALTER TABLE ONLY public.driftgate_version_events
    ADD CONSTRAINT driftgate_version_events_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.signals
    ADD CONSTRAINT signals_pkey PRIMARY KEY (id);
CREATE INDEX activities_by_host ON public.activities USING btree (host_event_id);
CREATE INDEX activities_by_start ON public.activities USING btree (start_time);
CREATE INDEX signals_by_author ON public.signals USING btree (created_by);
CREATE INDEX signals_by_event ON public.signals USING btree (event_id, type);
CREATE INDEX signals_by_status ON public.signals USING btree (status);
CREATE INDEX signals_by_time ON public.signals USING btree ("timestamp");
