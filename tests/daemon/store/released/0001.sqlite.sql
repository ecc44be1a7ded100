-- A store of format 0001, as a daemon left it. Never edit it: later releases must open it.
BEGIN TRANSACTION;
CREATE TABLE assignments (
	trip TEXT NOT NULL, 
	body TEXT NOT NULL, 
	PRIMARY KEY (trip)
);
INSERT INTO "assignments" VALUES('T1','{"trip":"T1","route":"north","berth":null,"opens":"2027-01-04T10:00:00Z","vessel":"V1","orders":["A"],"hours":14.0}');
INSERT INTO "assignments" VALUES('T2','{"trip":"T2","route":"north","berth":null,"opens":"2027-01-05T16:00:00Z","vessel":"Mar\u00e9","orders":["007"],"hours":14.0}');
CREATE TABLE base (
	name TEXT, 
	installations TEXT NOT NULL
);
INSERT INTO "base" VALUES('psv','["P-51", "P-53"]');
CREATE TABLE events (
	sequence INTEGER NOT NULL, 
	source TEXT NOT NULL, 
	id TEXT NOT NULL, 
	received_at TEXT NOT NULL, 
	body TEXT NOT NULL, 
	PRIMARY KEY (sequence), 
	CONSTRAINT uq_events_source_id UNIQUE (source, id)
);
INSERT INTO "events" VALUES(1,'unknown','e-000001','2026-12-21T18:53:32.223485Z','{"specversion":"1.0","id":"e-000001","source":"unknown","type":"vessel.registered","time":"2027-01-04T00:00:00Z","data":{"vessel":"V1","capacity":{"deck":40.0,"diesel":900.0},"eta":"2027-01-04T00:00:00Z"}}');
INSERT INTO "events" VALUES(2,'unknown','e-000002','2026-12-21T18:53:32.223485Z','{"specversion":"1.0","id":"e-000002","source":"unknown","type":"vessel.registered","time":"2027-01-04T00:00:00Z","data":{"vessel":"Maré","capacity":{"deck":40.0,"diesel":900.0},"eta":"2027-01-04T00:00:00Z"}}');
INSERT INTO "events" VALUES(3,'unknown','e-000003','2026-12-21T18:53:32.223485Z','{"specversion":"1.0","id":"e-000003","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","data":{"trip":"T1","route":"north","opens":"2027-01-04T10:00:00Z","hours":14.0}}');
INSERT INTO "events" VALUES(4,'unknown','e-000004','2026-12-21T18:53:32.223485Z','{"specversion":"1.0","id":"e-000004","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","data":{"trip":"T2","route":"north","opens":"2027-01-05T16:00:00Z","hours":14.0}}');
INSERT INTO "events" VALUES(5,'unknown','e-000005','2026-12-21T18:53:32.223485Z','{"specversion":"1.0","id":"e-000005","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","data":{"order":"A","installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}}');
INSERT INTO "events" VALUES(6,'unknown','e-000006','2026-12-21T18:53:32.223485Z','{"specversion":"1.0","id":"e-000006","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","data":{"order":"007","installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}}');
INSERT INTO "events" VALUES(7,'unknown','e-000007','2026-12-21T18:53:32.223485Z','{"specversion":"1.0","id":"e-000007","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","data":{"order":"gone","installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}}');
INSERT INTO "events" VALUES(8,'unknown','e-000008','2026-12-21T18:53:32.223485Z','{"specversion":"1.0","id":"e-000008","source":"unknown","type":"order.cancelled","time":"2027-01-04T01:00:00Z","data":{"order":"gone"}}');
INSERT INTO "events" VALUES(9,'unknown','e-000009','2026-12-21T18:53:32.223485Z','{"specversion":"1.0","id":"e-000009","source":"unknown","type":"plan.pinned","time":"2027-01-04T01:00:00Z","data":{"trip":"T2","order":"007"}}');
INSERT INTO "events" VALUES(10,'unknown','e-000010','2026-12-21T18:53:32.223485Z','{"specversion":"1.0","id":"e-000010","source":"unknown","type":"berth.loading","time":"2027-01-04T10:00:00Z","data":{"trip":"T1","vessel":"V1","orders":["A"]}}');
INSERT INTO "events" VALUES(11,'unknown','e-000011','2026-12-21T18:53:32.223485Z','{"specversion":"1.0","id":"e-000011","source":"unknown","type":"vessel.eta","time":"2027-01-04T02:00:00Z","data":{"vessel":"unseen","eta":"2027-01-05T06:00:00Z"}}');
INSERT INTO "events" VALUES(12,'unknown','e-000012','2026-12-21T18:53:34.690485Z','{"specversion":"1.0","id":"e-000012","source":"unknown","type":"order.placed","time":"2027-01-04T11:00:00Z","data":{"order":"late","installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}}');
CREATE TABLE lease (
	epoch BIGINT NOT NULL, 
	holder TEXT NOT NULL, 
	expires_at DOUBLE NOT NULL, 
	PRIMARY KEY (epoch)
);
INSERT INTO "lease" VALUES(1,'host:1:00000000',0.0);
CREATE TABLE offsets (
	topic TEXT NOT NULL, 
	partition INTEGER NOT NULL, 
	topic_id TEXT NOT NULL, 
	next_offset BIGINT NOT NULL, 
	PRIMARY KEY (topic, partition)
);
INSERT INTO "offsets" VALUES('psv.orders',0,'Zk3q0Jd1T0mWc5Xh2yLr9A',12);
CREATE TABLE order_changes (
	sequence INTEGER NOT NULL, 
	order_id TEXT NOT NULL, 
	body TEXT NOT NULL, 
	PRIMARY KEY (sequence)
);
INSERT INTO "order_changes" VALUES(1,'A','{"time":"2027-01-04T10:00:00Z","version":1,"kind":"order_added","order":"A","from":null,"to":"T1","events":["e-000005"]}');
INSERT INTO "order_changes" VALUES(2,'007','{"time":"2027-01-04T10:00:00Z","version":1,"kind":"order_added","order":"007","from":null,"to":"T2","events":["e-000009","e-000006"]}');
CREATE TABLE order_events (
	order_id TEXT NOT NULL, 
	sequence BIGINT NOT NULL, 
	PRIMARY KEY (order_id, sequence)
)
 WITHOUT ROWID

;
INSERT INTO "order_events" VALUES('007',6);
INSERT INTO "order_events" VALUES('007',9);
INSERT INTO "order_events" VALUES('A',5);
INSERT INTO "order_events" VALUES('A',10);
INSERT INTO "order_events" VALUES('gone',7);
INSERT INTO "order_events" VALUES('gone',8);
INSERT INTO "order_events" VALUES('late',12);
CREATE TABLE outbox (
	sequence INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	topic TEXT NOT NULL, 
	"key" TEXT, 
	value TEXT, 
	version BIGINT NOT NULL
);
INSERT INTO "outbox" VALUES(1,'rejected',NULL,'{"specversion":"1.0","id":"rejection-56dc4968-ab1d-4bbf-a19c-2e0c4bdf828b","source":"psvplan","type":"event.rejected","time":"2026-12-21T18:53:32.222768Z","data":{"received_at":"2026-12-21T18:53:32.222768Z","origin":"psv.orders:0:11","reason":"message: not JSON in UTF-8 (byte 0): save it as UTF-8","size_bytes":5,"payload":"\ufffd\u0000bad","payload_base64":"/wBiYWQ="}}',0);
INSERT INTO "outbox" VALUES(2,'assignments','T1','{"specversion":"1.0","id":"assignment-1-T1","source":"psvplan","type":"trip.assigned","time":"2027-01-04T10:00:00Z","data":{"trip":"T1","route":"north","berth":null,"opens":"2027-01-04T10:00:00Z","vessel":"V1","orders":["A"],"hours":14.0}}',1);
INSERT INTO "outbox" VALUES(3,'assignments','T2','{"specversion":"1.0","id":"assignment-1-T2","source":"psvplan","type":"trip.assigned","time":"2027-01-04T10:00:00Z","data":{"trip":"T2","route":"north","berth":null,"opens":"2027-01-05T16:00:00Z","vessel":"Mar\u00e9","orders":["007"],"hours":14.0}}',1);
INSERT INTO "outbox" VALUES(4,'plans','plan','{"specversion":"1.0","id":"plan-1","source":"psvplan","type":"plan.published","time":"2027-01-04T10:00:00Z","data":{"version":1,"events_applied":11,"as_of":"2027-01-04T10:00:00Z","frozen_until":"2027-01-04T16:00:00Z","horizon_until":"2027-01-11T10:00:00Z","cost":0.0,"surcharges":{"waiting":0.0},"bound":null,"gap":null,"service_level":1.0,"trips":[{"trip":"T1","route":"north","berth":null,"opens":"2027-01-04T10:00:00Z","closes":"2027-01-05T00:00:00Z","status":"loading","frozen":true,"assumed":false,"vessel":"V1","orders":["A"],"departs":"2027-01-04T10:48:00Z","returns":"2027-01-05T04:36:00Z","stops":[{"installation":"P-51","arrives":"2027-01-04T18:18:00Z"},{"installation":"P-53","arrives":"2027-01-04T20:42:00Z"}],"fill":{"deck":{"load":4.0,"capacity":40.0},"diesel":{"load":0.0,"capacity":900.0}}},{"trip":"T2","route":"north","berth":null,"opens":"2027-01-05T16:00:00Z","closes":"2027-01-06T06:00:00Z","status":"planned","frozen":false,"assumed":false,"vessel":"Mar\u00e9","orders":["007"],"departs":"2027-01-05T16:48:00Z","returns":"2027-01-06T10:36:00Z","stops":[{"installation":"P-51","arrives":"2027-01-06T00:18:00Z"},{"installation":"P-53","arrives":"2027-01-06T02:42:00Z"}],"fill":{"deck":{"load":4.0,"capacity":40.0},"diesel":{"load":0.0,"capacity":900.0}}}],"vessels":[{"vessel":"Mar\u00e9","capacity":{"deck":40.0,"diesel":900.0},"available":"2027-01-04T00:00:00Z"},{"vessel":"V1","capacity":{"deck":40.0,"diesel":900.0},"available":"2027-01-05T04:36:00Z"}],"orders":{"007":{"installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"},"A":{"installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}},"unplanned":[],"late":[],"pins":[{"trip":"T2","order":"007","vessel":null,"holds":true,"detail":null}],"changes":[{"kind":"vessel_changed","trip":"T1","from":null,"to":"V1","events":["e-000010","e-000003"]},{"kind":"vessel_changed","trip":"T2","from":null,"to":"Mar\u00e9","events":["e-000009","e-000004","e-000002"]},{"kind":"order_added","order":"A","from":null,"to":"T1","events":["e-000005"]},{"kind":"order_added","order":"007","from":null,"to":"T2","events":["e-000009","e-000006"]}],"prompted_by":[{"id":"e-000010","source":"unknown","type":"berth.loading","time":"2027-01-04T10:00:00Z","subject":"T1"},{"id":"e-000003","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","subject":"T1"},{"id":"e-000009","source":"unknown","type":"plan.pinned","time":"2027-01-04T01:00:00Z","subject":"007"},{"id":"e-000004","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","subject":"T2"},{"id":"e-000002","source":"unknown","type":"vessel.registered","time":"2027-01-04T00:00:00Z","subject":"Mar\u00e9"},{"id":"e-000005","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","subject":"A"},{"id":"e-000006","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","subject":"007"}],"waiting_events":1,"risk":{"expected_service_level":1.0,"on_time_chance":{"007":1.0},"missed_window_chance":{"T2":0.0}},"fallback":null}}',1);
CREATE TABLE plans (
	version BIGINT NOT NULL, 
	through_sequence BIGINT NOT NULL, 
	document TEXT NOT NULL, 
	published_at DOUBLE NOT NULL, 
	PRIMARY KEY (version)
);
INSERT INTO "plans" VALUES(1,11,'{"version":1,"events_applied":11,"as_of":"2027-01-04T10:00:00Z","frozen_until":"2027-01-04T16:00:00Z","horizon_until":"2027-01-11T10:00:00Z","cost":0.0,"surcharges":{"waiting":0.0},"bound":null,"gap":null,"service_level":1.0,"trips":[{"trip":"T1","route":"north","berth":null,"opens":"2027-01-04T10:00:00Z","closes":"2027-01-05T00:00:00Z","status":"loading","frozen":true,"assumed":false,"vessel":"V1","orders":["A"],"departs":"2027-01-04T10:48:00Z","returns":"2027-01-05T04:36:00Z","stops":[{"installation":"P-51","arrives":"2027-01-04T18:18:00Z"},{"installation":"P-53","arrives":"2027-01-04T20:42:00Z"}],"fill":{"deck":{"load":4.0,"capacity":40.0},"diesel":{"load":0.0,"capacity":900.0}}},{"trip":"T2","route":"north","berth":null,"opens":"2027-01-05T16:00:00Z","closes":"2027-01-06T06:00:00Z","status":"planned","frozen":false,"assumed":false,"vessel":"Mar\u00e9","orders":["007"],"departs":"2027-01-05T16:48:00Z","returns":"2027-01-06T10:36:00Z","stops":[{"installation":"P-51","arrives":"2027-01-06T00:18:00Z"},{"installation":"P-53","arrives":"2027-01-06T02:42:00Z"}],"fill":{"deck":{"load":4.0,"capacity":40.0},"diesel":{"load":0.0,"capacity":900.0}}}],"vessels":[{"vessel":"Mar\u00e9","capacity":{"deck":40.0,"diesel":900.0},"available":"2027-01-04T00:00:00Z"},{"vessel":"V1","capacity":{"deck":40.0,"diesel":900.0},"available":"2027-01-05T04:36:00Z"}],"orders":{"007":{"installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"},"A":{"installation":"P-51","product":"deck","quantity":4.0,"due":"2027-01-07T18:00:00Z"}},"unplanned":[],"late":[],"pins":[{"trip":"T2","order":"007","vessel":null,"holds":true,"detail":null}],"changes":[{"kind":"vessel_changed","trip":"T1","from":null,"to":"V1","events":["e-000010","e-000003"]},{"kind":"vessel_changed","trip":"T2","from":null,"to":"Mar\u00e9","events":["e-000009","e-000004","e-000002"]},{"kind":"order_added","order":"A","from":null,"to":"T1","events":["e-000005"]},{"kind":"order_added","order":"007","from":null,"to":"T2","events":["e-000009","e-000006"]}],"prompted_by":[{"id":"e-000010","source":"unknown","type":"berth.loading","time":"2027-01-04T10:00:00Z","subject":"T1"},{"id":"e-000003","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","subject":"T1"},{"id":"e-000009","source":"unknown","type":"plan.pinned","time":"2027-01-04T01:00:00Z","subject":"007"},{"id":"e-000004","source":"unknown","type":"berth.scheduled","time":"2027-01-04T00:00:00Z","subject":"T2"},{"id":"e-000002","source":"unknown","type":"vessel.registered","time":"2027-01-04T00:00:00Z","subject":"Mar\u00e9"},{"id":"e-000005","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","subject":"A"},{"id":"e-000006","source":"unknown","type":"order.placed","time":"2027-01-04T00:00:00Z","subject":"007"}],"waiting_events":1,"risk":{"expected_service_level":1.0,"on_time_chance":{"007":1.0},"missed_window_chance":{"T2":0.0}},"fallback":null}',1.79787921464551711083e+09);
CREATE TABLE psvplan_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT psvplan_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "psvplan_version" VALUES('0001');
CREATE TABLE rejections (
	sequence INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	received_at TEXT NOT NULL, 
	origin TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	payload BLOB NOT NULL, 
	size_bytes BIGINT NOT NULL
);
INSERT INTO "rejections" VALUES(1,'2026-12-21T18:53:32.222768Z','psv.orders:0:11','message: not JSON in UTF-8 (byte 0): save it as UTF-8',X'FF00626164',5);
CREATE TABLE snapshots (
	sequence BIGINT NOT NULL, 
	events_applied BIGINT NOT NULL, 
	latest_time TEXT, 
	forgotten_before TEXT, 
	starts_history BOOLEAN NOT NULL, 
	events BLOB NOT NULL, 
	PRIMARY KEY (sequence)
);
INSERT INTO "snapshots" VALUES(11,11,'2027-01-04T10:00:00Z',NULL,0,X'1F8B0800AE75296B00FFC5554B4EC33010DD730CAF9BC82EE987EC3800128B880588857146ADD56007DB29AAAA1E887370316652022D346D2A545A65517B6267DEBC99F796CC97A0E6E0BCB686A54CC49CF598CEF12F449C7E02D7DE564E01EE556666ECABC1ADB02869630EDE43113B98681FC0414E21FD4CA13EEF8F222E229E649CA7F5738FD15C06C9D2E5E7497CEF8EBEA06429950E0B8AE4A0662C4D78CCF16D0D783F4BAF382E573D067478F7D5ABD5C5F2209AFEA9D1DC48F7FEF68F802EF7027A0217A6B15753C8ABE2087282D325D639236A9CAD02F1692CDE856B5B82F1DB24880D7EA7D82B181609F2D58591E4A40088EF83000699187E37E8B100067B015897838BCB42AA23CA5F1FC2125FD32C1A1F6451C8B01ED0DB6840A494CEE6950AB8514F4B8FBD54D2847A80B0F03837D5D6088E32316E10766265783A509C8FCE068BBEDC2E667FE26A620D9C0DD7B8032E258D82A25505C46F896EDAB086D6A96DAEF6E6815360E2521BD3360A3B7268948806B9C9873AA84B3AA2937791A5EC34ADFE1ED3AA8C07201FFC6148838C7F4949A714C96EDB3B72ADDF8595B936939D596E4A6F63AD9BEABD36E8C666EB0AA23A3FA0B43C627E1FE6D32DECFF070000');
CREATE INDEX ix_order_changes_order_id ON order_changes (order_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('rejections',1);
INSERT INTO "sqlite_sequence" VALUES('outbox',4);
COMMIT;
