-- A store of format 0001, as a daemon left it. Never edit it: later releases must open it.
CREATE TABLE public.assignments (
    trip text NOT NULL,
    body text NOT NULL
);
CREATE TABLE public.base (
    name text,
    installations text NOT NULL
);
CREATE TABLE public.events (
    sequence bigint NOT NULL,
    source text NOT NULL,
    id text NOT NULL,
    received_at text NOT NULL,
    body text NOT NULL
);
CREATE SEQUENCE public.events_sequence_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.events_sequence_seq OWNED BY public.events.sequence;
CREATE TABLE public.lease (
    epoch bigint NOT NULL,
    holder text NOT NULL,
    expires_at double precision NOT NULL
);
CREATE TABLE public.offsets (
    topic text NOT NULL,
    partition integer NOT NULL,
    topic_id text NOT NULL,
    next_offset bigint NOT NULL
);
CREATE TABLE public.order_changes (
    sequence bigint NOT NULL,
    order_id text NOT NULL,
    body text NOT NULL
);
CREATE SEQUENCE public.order_changes_sequence_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.order_changes_sequence_seq OWNED BY public.order_changes.sequence;
CREATE TABLE public.order_events (
    order_id text NOT NULL,
    sequence bigint NOT NULL
);
CREATE TABLE public.outbox (
    sequence bigint NOT NULL,
    topic text NOT NULL,
    key text,
    value text,
    version bigint NOT NULL
);
CREATE SEQUENCE public.outbox_sequence_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.outbox_sequence_seq OWNED BY public.outbox.sequence;
CREATE TABLE public.plans (
    version bigint NOT NULL,
    through_sequence bigint NOT NULL,
    document text NOT NULL,
    published_at double precision NOT NULL
);
CREATE TABLE public.psvplan_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.rejections (
    sequence bigint NOT NULL,
    received_at text NOT NULL,
    origin text NOT NULL,
    reason text NOT NULL,
    payload bytea NOT NULL,
    size_bytes bigint NOT NULL
);
CREATE SEQUENCE public.rejections_sequence_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.rejections_sequence_seq OWNED BY public.rejections.sequence;
CREATE TABLE public.snapshots (
    sequence bigint NOT NULL,
    events_applied bigint NOT NULL,
    latest_time text,
    forgotten_before text,
    starts_history boolean NOT NULL,
    events bytea NOT NULL
);
ALTER TABLE ONLY public.events ALTER COLUMN sequence SET DEFAULT nextval('public.events_sequence_seq'::regclass);
ALTER TABLE ONLY public.order_changes ALTER COLUMN sequence SET DEFAULT nextval('public.order_changes_sequence_seq'::regclass);
ALTER TABLE ONLY public.outbox ALTER COLUMN sequence SET DEFAULT nextval('public.outbox_sequence_seq'::regclass);
ALTER TABLE ONLY public.rejections ALTER COLUMN sequence SET DEFAULT nextval('public.rejections_sequence_seq'::regclass);
INSERT INTO public.assignments VALUES ('T1', '{"trip":"T1","route":"north","berth":null,"opens":"2027-01-04T10:00:00Z","vessel":"V1","orders":["A"],"hours":14.0}');
INSERT INTO public.assignments VALUES ('T2', '{"trip":"T2","route":"north","berth":null,"opens":"2027-01-05T16:00:00Z","vessel":"Mar\u00e9","orders":["007"],"hours":14.0}');
INSERT INTO public.base VALUES ('psv', '["P-51", "P-53"]');
INSERT INTO public.events VALUES (1, 'unknown', 'e-000001', '2026-12-21T18:53:32.223485Z', '{"specversion":"1.0","id":"e-000001","source":"unknown","type":"vessel.registered","time":"2027-01-04T00:00:00Z","data":{"vessel":"V1","capacity":{"deck":40.0,"diesel":900.0},"eta":"2027-01-04T00:00:00Z"}}');
INSERT INTO public.events VALUES (2, 'unknown', 'e-000002', '2026-12-21T18:53:32.223485Z', '{"specversion":"1.0","id":"e-000002","source":"unknown","type":"vessel.registered","time":"2027-01-04T00:00:00Z","data":{"vessel":"Maré","capacity":{"deck":40.0,"diesel":900.0},"eta":"2027-01-04T00:00:00Z"}}');
INSERT INTO public.events VALUES (3, 'unknown', 'e-000003', '2026-12-21T18:53:32.223485Z', '{"specversion":"1.0","id":"e-000003","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","data":{"trip":"T1","route":"north","opens":"2027-01-04T10:00:00Z","hours":14.0}}');
INSERT INTO public.events VALUES (4, 'unknown', 'e-000004', '2026-12-21T18:53:32.223485Z', '{"specversion":"1.0","id":"e-000004","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","data":{"trip":"T2","route":"north","opens":"2027-01-05T16:00:00Z","hours":14.0}}');
INSERT INTO public.events VALUES (5, 'unknown', 'e-000005', '2026-12-21T18:53:32.223485Z', '{"specversion":"1.0","id":"e-000005","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","data":{"order":"A","installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}}');
INSERT INTO public.events VALUES (6, 'unknown', 'e-000006', '2026-12-21T18:53:32.223485Z', '{"specversion":"1.0","id":"e-000006","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","data":{"order":"007","installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}}');
INSERT INTO public.events VALUES (7, 'unknown', 'e-000007', '2026-12-21T18:53:32.223485Z', '{"specversion":"1.0","id":"e-000007","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","data":{"order":"gone","installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}}');
INSERT INTO public.events VALUES (8, 'unknown', 'e-000008', '2026-12-21T18:53:32.223485Z', '{"specversion":"1.0","id":"e-000008","source":"unknown","type":"order.cancelled","time":"2027-01-04T01:00:00Z","data":{"order":"gone"}}');
INSERT INTO public.events VALUES (9, 'unknown', 'e-000009', '2026-12-21T18:53:32.223485Z', '{"specversion":"1.0","id":"e-000009","source":"unknown","type":"plan.pinned","time":"2027-01-04T01:00:00Z","data":{"trip":"T2","order":"007"}}');
INSERT INTO public.events VALUES (10, 'unknown', 'e-000010', '2026-12-21T18:53:32.223485Z', '{"specversion":"1.0","id":"e-000010","source":"unknown","type":"berth.loading","time":"2027-01-04T10:00:00Z","data":{"trip":"T1","vessel":"V1","orders":["A"]}}');
INSERT INTO public.events VALUES (11, 'unknown', 'e-000011', '2026-12-21T18:53:32.223485Z', '{"specversion":"1.0","id":"e-000011","source":"unknown","type":"vessel.eta","time":"2027-01-04T02:00:00Z","data":{"vessel":"unseen","eta":"2027-01-05T06:00:00Z"}}');
INSERT INTO public.events VALUES (12, 'unknown', 'e-000012', '2026-12-21T18:53:34.690485Z', '{"specversion":"1.0","id":"e-000012","source":"unknown","type":"order.placed","time":"2027-01-04T11:00:00Z","data":{"order":"late","installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}}');
INSERT INTO public.lease VALUES (1, 'host:1:00000000', 0);
INSERT INTO public.offsets VALUES ('psv.orders', 0, 'Zk3q0Jd1T0mWc5Xh2yLr9A', 12);
INSERT INTO public.order_changes VALUES (1, 'A', '{"time":"2027-01-04T10:00:00Z","version":1,"kind":"order_added","order":"A","from":null,"to":"T1","events":["e-000005"]}');
INSERT INTO public.order_changes VALUES (2, '007', '{"time":"2027-01-04T10:00:00Z","version":1,"kind":"order_added","order":"007","from":null,"to":"T2","events":["e-000009","e-000006"]}');
INSERT INTO public.order_events VALUES ('007', 6);
INSERT INTO public.order_events VALUES ('007', 9);
INSERT INTO public.order_events VALUES ('A', 5);
INSERT INTO public.order_events VALUES ('A', 10);
INSERT INTO public.order_events VALUES ('gone', 7);
INSERT INTO public.order_events VALUES ('gone', 8);
INSERT INTO public.order_events VALUES ('late', 12);
INSERT INTO public.outbox VALUES (1, 'rejected', NULL, '{"specversion":"1.0","id":"rejection-56dc4968-ab1d-4bbf-a19c-2e0c4bdf828b","source":"psvplan","type":"event.rejected","time":"2026-12-21T18:53:32.222768Z","data":{"received_at":"2026-12-21T18:53:32.222768Z","origin":"psv.orders:0:11","reason":"message: not JSON in UTF-8 (byte 0): save it as UTF-8","size_bytes":5,"payload":"\ufffd\u0000bad","payload_base64":"/wBiYWQ="}}', 0);
INSERT INTO public.outbox VALUES (2, 'assignments', 'T1', '{"specversion":"1.0","id":"assignment-1-T1","source":"psvplan","type":"trip.assigned","time":"2027-01-04T10:00:00Z","data":{"trip":"T1","route":"north","berth":null,"opens":"2027-01-04T10:00:00Z","vessel":"V1","orders":["A"],"hours":14.0}}', 1);
INSERT INTO public.outbox VALUES (3, 'assignments', 'T2', '{"specversion":"1.0","id":"assignment-1-T2","source":"psvplan","type":"trip.assigned","time":"2027-01-04T10:00:00Z","data":{"trip":"T2","route":"north","berth":null,"opens":"2027-01-05T16:00:00Z","vessel":"Mar\u00e9","orders":["007"],"hours":14.0}}', 1);
INSERT INTO public.outbox VALUES (4, 'plans', 'plan', '{"specversion":"1.0","id":"plan-1","source":"psvplan","type":"plan.published","time":"2027-01-04T10:00:00Z","data":{"version":1,"events_applied":11,"as_of":"2027-01-04T10:00:00Z","frozen_until":"2027-01-04T16:00:00Z","horizon_until":"2027-01-11T10:00:00Z","cost":0.0,"surcharges":{"waiting":0.0},"bound":null,"gap":null,"service_level":1.0,"trips":[{"trip":"T1","route":"north","berth":null,"opens":"2027-01-04T10:00:00Z","closes":"2027-01-05T00:00:00Z","status":"loading","frozen":true,"assumed":false,"vessel":"V1","orders":["A"],"departs":"2027-01-04T10:48:00Z","returns":"2027-01-05T04:36:00Z","stops":[{"installation":"P-51","arrives":"2027-01-04T18:18:00Z"},{"installation":"P-53","arrives":"2027-01-04T20:42:00Z"}],"fill":{"deck":{"load":4.0,"capacity":40.0},"diesel":{"load":0.0,"capacity":900.0}}},{"trip":"T2","route":"north","berth":null,"opens":"2027-01-05T16:00:00Z","closes":"2027-01-06T06:00:00Z","status":"planned","frozen":false,"assumed":false,"vessel":"Mar\u00e9","orders":["007"],"departs":"2027-01-05T16:48:00Z","returns":"2027-01-06T10:36:00Z","stops":[{"installation":"P-51","arrives":"2027-01-06T00:18:00Z"},{"installation":"P-53","arrives":"2027-01-06T02:42:00Z"}],"fill":{"deck":{"load":4.0,"capacity":40.0},"diesel":{"load":0.0,"capacity":900.0}}}],"vessels":[{"vessel":"Mar\u00e9","capacity":{"deck":40.0,"diesel":900.0},"available":"2027-01-04T00:00:00Z"},{"vessel":"V1","capacity":{"deck":40.0,"diesel":900.0},"available":"2027-01-05T04:36:00Z"}],"orders":{"007":{"installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"},"A":{"installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}},"unplanned":[],"late":[],"pins":[{"trip":"T2","order":"007","vessel":null,"holds":true,"detail":null}],"changes":[{"kind":"vessel_changed","trip":"T1","from":null,"to":"V1","events":["e-000010","e-000003"]},{"kind":"vessel_changed","trip":"T2","from":null,"to":"Mar\u00e9","events":["e-000009","e-000004","e-000002"]},{"kind":"order_added","order":"A","from":null,"to":"T1","events":["e-000005"]},{"kind":"order_added","order":"007","from":null,"to":"T2","events":["e-000009","e-000006"]}],"prompted_by":[{"id":"e-000010","source":"unknown","type":"berth.loading","time":"2027-01-04T10:00:00Z","subject":"T1"},{"id":"e-000003","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","subject":"T1"},{"id":"e-000009","source":"unknown","type":"plan.pinned","time":"2027-01-04T01:00:00Z","subject":"007"},{"id":"e-000004","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","subject":"T2"},{"id":"e-000002","source":"unknown","type":"vessel.registered","time":"2027-01-04T00:00:00Z","subject":"Mar\u00e9"},{"id":"e-000005","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","subject":"A"},{"id":"e-000006","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","subject":"007"}],"waiting_events":1,"risk":{"expected_service_level":1.0,"on_time_chance":{"007":1.0},"missed_window_chance":{"T2":0.0}},"fallback":null}}', 1);
INSERT INTO public.plans VALUES (1, 11, '{"version":1,"events_applied":11,"as_of":"2027-01-04T10:00:00Z","frozen_until":"2027-01-04T16:00:00Z","horizon_until":"2027-01-11T10:00:00Z","cost":0.0,"surcharges":{"waiting":0.0},"bound":null,"gap":null,"service_level":1.0,"trips":[{"trip":"T1","route":"north","berth":null,"opens":"2027-01-04T10:00:00Z","closes":"2027-01-05T00:00:00Z","status":"loading","frozen":true,"assumed":false,"vessel":"V1","orders":["A"],"departs":"2027-01-04T10:48:00Z","returns":"2027-01-05T04:36:00Z","stops":[{"installation":"P-51","arrives":"2027-01-04T18:18:00Z"},{"installation":"P-53","arrives":"2027-01-04T20:42:00Z"}],"fill":{"deck":{"load":4.0,"capacity":40.0},"diesel":{"load":0.0,"capacity":900.0}}},{"trip":"T2","route":"north","berth":null,"opens":"2027-01-05T16:00:00Z","closes":"2027-01-06T06:00:00Z","status":"planned","frozen":false,"assumed":false,"vessel":"Mar\u00e9","orders":["007"],"departs":"2027-01-05T16:48:00Z","returns":"2027-01-06T10:36:00Z","stops":[{"installation":"P-51","arrives":"2027-01-06T00:18:00Z"},{"installation":"P-53","arrives":"2027-01-06T02:42:00Z"}],"fill":{"deck":{"load":4.0,"capacity":40.0},"diesel":{"load":0.0,"capacity":900.0}}}],"vessels":[{"vessel":"Mar\u00e9","capacity":{"deck":40.0,"diesel":900.0},"available":"2027-01-04T00:00:00Z"},{"vessel":"V1","capacity":{"deck":40.0,"diesel":900.0},"available":"2027-01-05T04:36:00Z"}],"orders":{"007":{"installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"},"A":{"installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}},"unplanned":[],"late":[],"pins":[{"trip":"T2","order":"007","vessel":null,"holds":true,"detail":null}],"changes":[{"kind":"vessel_changed","trip":"T1","from":null,"to":"V1","events":["e-000010","e-000003"]},{"kind":"vessel_changed","trip":"T2","from":null,"to":"Mar\u00e9","events":["e-000009","e-000004","e-000002"]},{"kind":"order_added","order":"A","from":null,"to":"T1","events":["e-000005"]},{"kind":"order_added","order":"007","from":null,"to":"T2","events":["e-000009","e-000006"]}],"prompted_by":[{"id":"e-000010","source":"unknown","type":"berth.loading","time":"2027-01-04T10:00:00Z","subject":"T1"},{"id":"e-000003","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","subject":"T1"},{"id":"e-000009","source":"unknown","type":"plan.pinned","time":"2027-01-04T01:00:00Z","subject":"007"},{"id":"e-000004","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","subject":"T2"},{"id":"e-000002","source":"unknown","type":"vessel.registered","time":"2027-01-04T00:00:00Z","subject":"Mar\u00e9"},{"id":"e-000005","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","subject":"A"},{"id":"e-000006","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","subject":"007"}],"waiting_events":1,"risk":{"expected_service_level":1.0,"on_time_chance":{"007":1.0},"missed_window_chance":{"T2":0.0}},"fallback":null}', 1797879214.645517);
INSERT INTO public.psvplan_version VALUES ('0001');
INSERT INTO public.rejections VALUES (1, '2026-12-21T18:53:32.222768Z', 'psv.orders:0:11', 'message: not JSON in UTF-8 (byte 0): save it as UTF-8', '\xff00626164', 5);
INSERT INTO public.snapshots VALUES (11, 11, '2027-01-04T10:00:00Z', NULL, false, '\x1f8b0800ae75296b00ffc5554b4ec33010dd730caf9bc82ee987ec3800128b880588857146add56007db29aaaa1e887370316652022d346d2a545a65517b6267debc99f796cc97a0e6e0bcb686a54cc49cf598cef12f449c7e02d7de564e01ee556666ecabc1adb02869630ede43113b98681fc0414e21fd4ca13eef8f222e229e649ca7f5738fd15c06c9d2e5e7497cef8ebea06429950e0b8ae4a0662c4d78ccf16d0d783f4baf382e573d067478f7d5abd5c5f2209afea9d1dc48f7fef68f802ef7027a0217a6b15753c8abe2087282d325d639236a9cad02f1692cde856b5b82f1db24880d7ea7d82b181609f2d58591e4a40088ef83000699187e37e8b100067b015897838bcb42aa23ca5f1fc2125fd32c1a1f6451c8b01ed0db6840a494cee6950ab8514f4b8fbd54d2847a80b0f03837d5d6088e32316e10766265783a509c8fce068bbedc2e667fe26a620d9c0dd7b8032e258d82a25505c46f896edab086d6a96daef6e6815360e2521bd3360a3b7268948806b9c9873aa84b3aa2937791a5ec34adfe1ed3aa8c07201ffc6148838c7f4949a714c96edb3b72addf8595b936939d596e4a6f63ad9beabd36e8c666eb0aa23a3fa0b43c627e1fe6d32decff070000');
SELECT pg_catalog.setval('public.events_sequence_seq', 12, true);
SELECT pg_catalog.setval('public.order_changes_sequence_seq', 2, true);
SELECT pg_catalog.setval('public.outbox_sequence_seq', 4, true);
SELECT pg_catalog.setval('public.rejections_sequence_seq', 1, true);
ALTER TABLE ONLY public.assignments
    ADD CONSTRAINT assignments_pkey PRIMARY KEY (trip);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (sequence);
ALTER TABLE ONLY public.lease
    ADD CONSTRAINT lease_pkey PRIMARY KEY (epoch);
ALTER TABLE ONLY public.offsets
    ADD CONSTRAINT offsets_pkey PRIMARY KEY (topic, partition);
ALTER TABLE ONLY public.order_changes
    ADD CONSTRAINT order_changes_pkey PRIMARY KEY (sequence);
ALTER TABLE ONLY public.order_events
    ADD CONSTRAINT order_events_pkey PRIMARY KEY (order_id, sequence);
ALTER TABLE ONLY public.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (sequence);
ALTER TABLE ONLY public.plans
    ADD CONSTRAINT plans_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.psvplan_version
    ADD CONSTRAINT psvplan_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.rejections
    ADD CONSTRAINT rejections_pkey PRIMARY KEY (sequence);
ALTER TABLE ONLY public.snapshots
    ADD CONSTRAINT snapshots_pkey PRIMARY KEY (sequence);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT uq_events_source_id UNIQUE (source, id);
CREATE INDEX ix_order_changes_order_id ON public.order_changes USING btree (order_id);
