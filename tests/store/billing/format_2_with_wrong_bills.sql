BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('2');
CREATE TABLE cases (
	number INTEGER NOT NULL, 
	case_id VARCHAR NOT NULL, 
	topic VARCHAR NOT NULL, 
	document_id VARCHAR, 
	ticket_id VARCHAR, 
	kind VARCHAR, 
	code VARCHAR NOT NULL, 
	stake DOUBLE NOT NULL, 
	revision INTEGER NOT NULL, 
	opened_at DATETIME NOT NULL, 
	closed_at DATETIME, 
	postponed_until DATETIME, 
	reserved_by VARCHAR, 
	reserved_until DATETIME, 
	basis VARCHAR NOT NULL, 
	title VARCHAR NOT NULL, 
	reasons JSON NOT NULL, 
	words VARCHAR NOT NULL, 
	PRIMARY KEY (number), 
	UNIQUE (case_id)
);
INSERT INTO "cases" VALUES(1,'reading:4eec9c336dc091b06d7b8d4e-1','reading','4eec9c336dc091b06d7b8d4e-1','TORN','ticket','doubtful_volume',300.0,2,'2026-12-25 07:47:58.364089','2026-12-25 07:47:58.484113',NULL,NULL,NULL,'','TORN','[{"code":"doubtful_volume","message":"The volume is doubtful."}]','torn 4eec9c336dc091b06d7b8d4e-1 5.jpg 5300 5600 300 4711 torn');
INSERT INTO "cases" VALUES(2,'reconciliation:entry:COPIED','reconciliation','a355399ba433360d880d4a50-1','COPIED','ticket','duplicate',200.0,1,'2026-12-25 07:47:58.474637',NULL,NULL,NULL,NULL,'200 a355399ba433360d880d4a50-1 f1fa531472ab1224b30145d1-1','COPIED','[{"code":"duplicate","message":"The delivery was scanned 2 times: 3.jpg and 4.jpg."}]','copied a355399ba433360d880d4a50-1 the delivery was scanned 2 times: 3.jpg and 4.jpg. 3.jpg 5100 5300 200 4711 copied');
INSERT INTO "cases" VALUES(3,'reconciliation:entry:NO-PAPER','reconciliation',NULL,'NO-PAPER','ticket','missing_ticket',60.0,2,'2026-12-25 07:47:58.476097','2026-12-25 07:47:58.839651',NULL,NULL,NULL,'60','NO-PAPER','[{"code":"missing_ticket","message":"The driver entered 60, and no ticket has come."}]','no-paper  the driver entered 60, and no ticket has come. ');
INSERT INTO "cases" VALUES(4,'reconciliation:entry:PAIRED','reconciliation',NULL,'PAIRED','ticket','missing_ticket',70.0,2,'2026-12-25 07:47:58.476987','2026-12-25 07:47:58.870452',NULL,NULL,NULL,'70','PAIRED','[{"code":"missing_ticket","message":"The driver entered 70, and no ticket has come."}]','paired  the driver entered 70, and no ticket has come. ');
INSERT INTO "cases" VALUES(5,'reconciliation:entry:TORN','reconciliation',NULL,'TORN','ticket','missing_ticket',300.0,3,'2026-12-25 07:47:58.479319',NULL,NULL,NULL,NULL,'300','TORN','[{"code":"missing_ticket","message":"The driver entered 300, and no ticket has come."}]','torn  the driver entered 300, and no ticket has come. ');
INSERT INTO "cases" VALUES(6,'reconciliation:entry:TWICE','reconciliation','a77f2690abf406e03f021c35-1','TWICE','ticket','duplicate',100.0,2,'2026-12-25 07:47:58.480312','2026-12-25 07:47:58.596330',NULL,NULL,NULL,'100 a77f2690abf406e03f021c35-1','TWICE','[{"code":"duplicate","message":"The delivery was scanned 2 times: 1.jpg and 2.jpg."}]','twice a77f2690abf406e03f021c35-1 the delivery was scanned 2 times: 1.jpg and 2.jpg. 1.jpg 5000 5100 100 4711 twice');
INSERT INTO "cases" VALUES(7,'reconciliation:scan:6f57111f5c2ff4c0d0bbca7d-1','reconciliation','6f57111f5c2ff4c0d0bbca7d-1','2','ticket','duplicate',100.0,2,'2026-12-25 07:47:58.481034','2026-12-25 07:47:58.672190',NULL,NULL,NULL,'6f57111f5c2ff4c0d0bbca7d-1','2','[{"code":"duplicate","message":"The delivery was scanned 2 times: 2.jpg and 1.jpg."}]','2 6f57111f5c2ff4c0d0bbca7d-1 the delivery was scanned 2 times: 2.jpg and 1.jpg. 2.jpg 5000 5100 100 4711');
INSERT INTO "cases" VALUES(8,'reconciliation:scan:4cddf04f68aec5e1d67d24fe-1','reconciliation','4cddf04f68aec5e1d67d24fe-1','ALONE','ticket','missing_entry',500.0,2,'2026-12-25 07:47:58.481872','2026-12-25 07:47:58.811282',NULL,NULL,NULL,'4cddf04f68aec5e1d67d24fe-1','ALONE','[{"code":"missing_entry","message":"No driver''s entry has come for the ticket in 7.jpg."}]','alone 4cddf04f68aec5e1d67d24fe-1 no driver''s entry has come for the ticket in 7.jpg. 7.jpg 6050 6550 500 4711 alone');
INSERT INTO "cases" VALUES(9,'reconciliation:scan:2928bc55bc67605261d2a112-1','reconciliation','2928bc55bc67605261d2a112-1','8','ticket','missing_entry',70.0,2,'2026-12-25 07:47:58.482660','2026-12-25 07:47:58.856264',NULL,NULL,NULL,'2928bc55bc67605261d2a112-1','8','[{"code":"missing_entry","message":"No driver''s entry has come for the ticket in 8.jpg."}]','8 2928bc55bc67605261d2a112-1 no driver''s entry has come for the ticket in 8.jpg. 8.jpg 70');
INSERT INTO "cases" VALUES(10,'gap:4cddf04f68aec5e1d67d24fe-1','gap','4cddf04f68aec5e1d67d24fe-1','ALONE','ticket','totaliser_gap',50.0,2,'2026-12-25 07:47:58.503186','2026-12-25 07:47:58.885387',NULL,NULL,NULL,'6000-6050','Meter 4711','[{"code":"totaliser_gap","message":"50 L were not billed: meter 4711 closed ticket PLAIN at 6000, and opened this one at 6050."}]','meter 4711 4cddf04f68aec5e1d67d24fe-1 50 l were not billed: meter 4711 closed ticket plain at 6000, and opened this one at 6050.');
INSERT INTO "cases" VALUES(11,'gap:3ff6d0004f07247bb5d1e9d2-1','gap','3ff6d0004f07247bb5d1e9d2-1','PLAIN','ticket','totaliser_gap',300.0,1,'2026-12-25 07:47:58.783220',NULL,NULL,NULL,NULL,'5300-5600','Meter 4711','[{"code":"totaliser_gap","message":"300 L were not billed: meter 4711 closed ticket COPIED at 5300, and opened this one at 5600."}]','meter 4711 3ff6d0004f07247bb5d1e9d2-1 300 l were not billed: meter 4711 closed ticket copied at 5300, and opened this one at 5600.');
CREATE TABLE conclusions (
	number INTEGER NOT NULL, 
	case_id VARCHAR NOT NULL, 
	anchor VARCHAR NOT NULL, 
	tally VARCHAR NOT NULL, 
	litres DOUBLE NOT NULL, 
	content JSON NOT NULL, 
	PRIMARY KEY (number), 
	UNIQUE (case_id)
);
INSERT INTO "conclusions" VALUES(1,'reconciliation:entry:COPIED','id:copied','duplicate',200.0,'{"ticket_id":"COPIED","outcome":"duplicate","entered_volume":"200","ticket_volume":"200","unit":null,"document_id":"a355399ba433360d880d4a50-1","paired_by":"qr","date":null,"driver":null,"truck":"T1","message":"The delivery was scanned 2 times: 3.jpg and 4.jpg.","billed_volume":null,"decided_by":null}');
INSERT INTO "conclusions" VALUES(2,'reconciliation:entry:NO-PAPER','id:no-paper','settled_missing_ticket',60.0,'{"ticket_id":"NO-PAPER","outcome":"missing_ticket","entered_volume":"60","ticket_volume":null,"unit":null,"document_id":null,"paired_by":null,"date":null,"driver":null,"truck":"T2","message":"The driver entered 60, and no ticket has come. p1 approved it.","billed_volume":"60","decided_by":"p1"}');
INSERT INTO "conclusions" VALUES(3,'reconciliation:entry:PAIRED','id:paired','confirmed',70.0,'{"ticket_id":"PAIRED","outcome":"confirmed","entered_volume":"70","ticket_volume":"70","unit":null,"document_id":"2928bc55bc67605261d2a112-1","paired_by":"planner","date":null,"driver":null,"truck":"T2","message":"The driver entered 70; the ticket reads 70.","billed_volume":"70","decided_by":null}');
INSERT INTO "conclusions" VALUES(4,'reconciliation:entry:PLAIN','id:plain','confirmed',400.0,'{"ticket_id":"PLAIN","outcome":"confirmed","entered_volume":"400","ticket_volume":"400","unit":null,"document_id":"3ff6d0004f07247bb5d1e9d2-1","paired_by":"qr","date":null,"driver":null,"truck":"T1","message":"The driver entered 400; the ticket reads 400.","billed_volume":"400","decided_by":null}');
INSERT INTO "conclusions" VALUES(5,'reconciliation:entry:TORN','id:torn','missing_ticket',300.0,'{"ticket_id":"TORN","outcome":"missing_ticket","entered_volume":"300","ticket_volume":null,"unit":null,"document_id":null,"paired_by":null,"date":null,"driver":null,"truck":"T1","message":"The driver entered 300, and no ticket has come.","billed_volume":null,"decided_by":null}');
INSERT INTO "conclusions" VALUES(6,'reconciliation:entry:TWICE','id:twice','settled_confirmed',100.0,'{"ticket_id":"TWICE","outcome":"confirmed","entered_volume":"100","ticket_volume":"100","unit":null,"document_id":"a77f2690abf406e03f021c35-1","paired_by":"qr","date":null,"driver":null,"truck":"T1","message":"The delivery was scanned 2 times: 1.jpg and 2.jpg. p1 approved it.","billed_volume":"100","decided_by":"p1"}');
INSERT INTO "conclusions" VALUES(7,'reconciliation:scan:6f57111f5c2ff4c0d0bbca7d-1','scan:6f57111f5c2ff4c0d0bbca7d-1','settled_duplicate',100.0,'{"ticket_id":"2","outcome":"duplicate","entered_volume":null,"ticket_volume":"100","unit":null,"document_id":"6f57111f5c2ff4c0d0bbca7d-1","paired_by":null,"date":null,"driver":null,"truck":null,"message":"The delivery was scanned 2 times: 2.jpg and 1.jpg. p1 approved it.","billed_volume":"100","decided_by":"p1"}');
INSERT INTO "conclusions" VALUES(8,'reconciliation:scan:4cddf04f68aec5e1d67d24fe-1','scan:4cddf04f68aec5e1d67d24fe-1','settled_missing_entry',500.0,'{"ticket_id":"ALONE","outcome":"missing_entry","entered_volume":null,"ticket_volume":"500","unit":null,"document_id":"4cddf04f68aec5e1d67d24fe-1","paired_by":null,"date":null,"driver":null,"truck":null,"message":"No driver''s entry has come for the ticket in 7.jpg. p1 approved it.","billed_volume":"500","decided_by":"p1"}');
INSERT INTO "conclusions" VALUES(11,'gap:3ff6d0004f07247bb5d1e9d2-1','gap:3ff6d0004f07247bb5d1e9d2-1','gap',300.0,'{"meter":"meter 4711","after_ticket_id":"COPIED","before_ticket_id":"PLAIN","closed_at":"5300","opened_at":"5600","volume":"300","unit":null,"decided_by":null}');
INSERT INTO "conclusions" VALUES(12,'gap:4cddf04f68aec5e1d67d24fe-1','gap:4cddf04f68aec5e1d67d24fe-1','settled_gap',50.0,'{"meter":"meter 4711","after_ticket_id":"PLAIN","before_ticket_id":"ALONE","closed_at":"6000","opened_at":"6050","volume":"50","unit":null,"decided_by":"p1"}');
CREATE TABLE decisions (
	number INTEGER NOT NULL, 
	case_id VARCHAR NOT NULL, 
	topic VARCHAR NOT NULL, 
	document_id VARCHAR, 
	planner VARCHAR NOT NULL, 
	action VARCHAR NOT NULL, 
	note VARCHAR NOT NULL, 
	basis VARCHAR NOT NULL, 
	volume VARCHAR, 
	previous INTEGER, 
	decided_at DATETIME NOT NULL, 
	undone_at DATETIME, 
	changes JSON NOT NULL, 
	content JSON, 
	PRIMARY KEY (number)
);
INSERT INTO "decisions" VALUES(1,'reconciliation:entry:TWICE','reconciliation','a77f2690abf406e03f021c35-1','p1','approve','why','100 a77f2690abf406e03f021c35-1','100',NULL,'2026-12-25 07:47:58.590284',NULL,'[]','{"source":"1.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"100","fields":{"totaliser_before":{"value":"5000","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"5100","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"100","confidence":0.9999,"reliability":"HIGH"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"},"ticket_id":{"value":"TWICE","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "decisions" VALUES(2,'reconciliation:scan:6f57111f5c2ff4c0d0bbca7d-1','reconciliation','6f57111f5c2ff4c0d0bbca7d-1','p1','approve','why','6f57111f5c2ff4c0d0bbca7d-1','100',NULL,'2026-12-25 07:47:58.671098',NULL,'[]','{"source":"2.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"100","fields":{"totaliser_before":{"value":"5000","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"5100","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"100","confidence":0.9999,"reliability":"HIGH"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "decisions" VALUES(3,'reconciliation:entry:TORN','reconciliation','4eec9c336dc091b06d7b8d4e-1','p1','reject','why','300 4eec9c336dc091b06d7b8d4e-1',NULL,NULL,'2026-12-25 07:47:58.726702',NULL,'[]','{"source":"5.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"skipped","reasons":["p1 rejected it: why"],"reason_codes":["rejected"],"proofs":[],"proved_volume":null,"fields":{"totaliser_before":{"value":"5300","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"5600","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"300","confidence":0.7,"reliability":"LOW"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"},"ticket_id":{"value":"TORN","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "decisions" VALUES(4,'reconciliation:scan:4cddf04f68aec5e1d67d24fe-1','reconciliation','4cddf04f68aec5e1d67d24fe-1','p1','approve','why','4cddf04f68aec5e1d67d24fe-1','500',NULL,'2026-12-25 07:47:58.810317',NULL,'[]','{"source":"7.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"500","fields":{"totaliser_before":{"value":"6050","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"6550","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"500","confidence":0.9999,"reliability":"HIGH"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"},"ticket_id":{"value":"ALONE","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "decisions" VALUES(5,'reconciliation:entry:NO-PAPER','reconciliation',NULL,'p1','approve','why','60','60',NULL,'2026-12-25 07:47:58.834993',NULL,'[]',NULL);
INSERT INTO "decisions" VALUES(6,'reconciliation:scan:2928bc55bc67605261d2a112-1','reconciliation','2928bc55bc67605261d2a112-1','p1','approve','why','2928bc55bc67605261d2a112-1','70',NULL,'2026-12-25 07:47:58.851382',NULL,'[{"name":"ticket_id","before":null,"after":"PAIRED"}]','{"source":"8.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"70","fields":{"volume":{"value":"70","confidence":0.9999,"reliability":"HIGH"},"ticket_id":{"value":"PAIRED","confidence":1.0,"reliability":"CORRECTED","raw":""}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "decisions" VALUES(7,'gap:4cddf04f68aec5e1d67d24fe-1','gap','4cddf04f68aec5e1d67d24fe-1','p1','approve','why','6000-6050','500',4,'2026-12-25 07:47:58.884985',NULL,'[]','{"source":"7.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"500","fields":{"totaliser_before":{"value":"6050","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"6550","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"500","confidence":0.9999,"reliability":"HIGH"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"},"ticket_id":{"value":"ALONE","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
CREATE TABLE documents (
	number INTEGER NOT NULL, 
	document_id VARCHAR NOT NULL, 
	sha256 VARCHAR NOT NULL, 
	page INTEGER, 
	source VARCHAR NOT NULL, 
	reading INTEGER NOT NULL, 
	decision INTEGER, 
	kind VARCHAR, 
	date VARCHAR, 
	status VARCHAR NOT NULL, 
	reasons JSON NOT NULL, 
	is_retired BOOLEAN NOT NULL, 
	added_at DATETIME NOT NULL, 
	PRIMARY KEY (number), 
	UNIQUE (document_id)
);
INSERT INTO "documents" VALUES(1,'a77f2690abf406e03f021c35-1','a77f2690abf406e03f021c357d8184d82590d59a515fe7e2ef7af46a2224d528',1,'1.jpg',1,1,'ticket',NULL,'accepted','[]',0,'2026-12-25 07:47:58.271245');
INSERT INTO "documents" VALUES(2,'6f57111f5c2ff4c0d0bbca7d-1','6f57111f5c2ff4c0d0bbca7dfb6f364b1f653586aa9fa29db3f429b6e3ce40a8',1,'2.jpg',2,2,'ticket',NULL,'accepted','[]',0,'2026-12-25 07:47:58.309304');
INSERT INTO "documents" VALUES(3,'a355399ba433360d880d4a50-1','a355399ba433360d880d4a5031fd49a85abe4a74988c85c1bd658fc6f45c592f',1,'3.jpg',3,NULL,'ticket',NULL,'review','[{"code":"duplicate","message":"The delivery was scanned 2 times: 3.jpg and 4.jpg."}]',0,'2026-12-25 07:47:58.325324');
INSERT INTO "documents" VALUES(4,'f1fa531472ab1224b30145d1-1','f1fa531472ab1224b30145d1c77634a9e493a73fd4de8c5200971e618145ea62',1,'4.jpg',4,NULL,'ticket',NULL,'review','[{"code":"duplicate","message":"The delivery was scanned 2 times: 3.jpg and 4.jpg."}]',0,'2026-12-25 07:47:58.341182');
INSERT INTO "documents" VALUES(5,'4eec9c336dc091b06d7b8d4e-1','4eec9c336dc091b06d7b8d4efa64b3fc6f04f07ff2052d575b1744e5a9eebc13',1,'5.jpg',5,3,'ticket',NULL,'skipped','[{"code":"rejected","message":"p1 rejected it: why"}]',0,'2026-12-25 07:47:58.357031');
INSERT INTO "documents" VALUES(6,'3ff6d0004f07247bb5d1e9d2-1','3ff6d0004f07247bb5d1e9d2d7ed895cbc6921ea21a649cc5144d0a8d11afb03',1,'6.jpg',6,NULL,'ticket',NULL,'accepted','[]',0,'2026-12-25 07:47:58.381275');
INSERT INTO "documents" VALUES(7,'4cddf04f68aec5e1d67d24fe-1','4cddf04f68aec5e1d67d24fe39d3edd7d09b525e0d701e4029f39a83624bb207',1,'7.jpg',7,7,'ticket',NULL,'accepted','[]',0,'2026-12-25 07:47:58.397208');
INSERT INTO "documents" VALUES(8,'2928bc55bc67605261d2a112-1','2928bc55bc67605261d2a112942586c070083db1c4ca7ea994a1aa37b4432ef9',1,'8.jpg',8,6,'ticket',NULL,'accepted','[]',0,'2026-12-25 07:47:58.413394');
CREATE TABLE entries (
	file INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	"key" VARCHAR NOT NULL, 
	ticket_id VARCHAR NOT NULL, 
	volume VARCHAR NOT NULL, 
	unit VARCHAR, 
	date VARCHAR, 
	driver VARCHAR, 
	truck VARCHAR, 
	PRIMARY KEY (file, position)
);
INSERT INTO "entries" VALUES(1,1,'id:twice','TWICE','100',NULL,NULL,NULL,'T1');
INSERT INTO "entries" VALUES(1,2,'id:copied','COPIED','200',NULL,NULL,NULL,'T1');
INSERT INTO "entries" VALUES(1,3,'id:torn','TORN','300',NULL,NULL,NULL,'T1');
INSERT INTO "entries" VALUES(1,4,'id:plain','PLAIN','400',NULL,NULL,NULL,'T1');
INSERT INTO "entries" VALUES(1,5,'id:no-paper','NO-PAPER','60',NULL,NULL,NULL,'T2');
INSERT INTO "entries" VALUES(1,6,'id:paired','PAIRED','70',NULL,NULL,NULL,'T2');
CREATE TABLE entry_files (
	number INTEGER NOT NULL, 
	source VARCHAR NOT NULL, 
	sha256 VARCHAR NOT NULL, 
	stamp VARCHAR NOT NULL, 
	count INTEGER NOT NULL, 
	taken_at DATETIME NOT NULL, 
	PRIMARY KEY (number)
);
INSERT INTO "entry_files" VALUES(1,'entries.csv','dbef0b979dcba5bf11a0f5a0d33a334c19370f26d7d67c61b96269b14cc44380','102/1798184878424375812/1798184878424375812/3da6533e1a6c',6,'2026-12-25 07:47:58.441039');
CREATE TABLE files (
	sha256 VARCHAR NOT NULL, 
	source VARCHAR NOT NULL, 
	pages INTEGER NOT NULL, 
	is_read BOOLEAN NOT NULL, 
	taken_at DATETIME NOT NULL, 
	PRIMARY KEY (sha256)
);
INSERT INTO "files" VALUES('a77f2690abf406e03f021c357d8184d82590d59a515fe7e2ef7af46a2224d528','1.jpg',1,1,'2026-12-25 07:47:58.148761');
INSERT INTO "files" VALUES('6f57111f5c2ff4c0d0bbca7dfb6f364b1f653586aa9fa29db3f429b6e3ce40a8','2.jpg',1,1,'2026-12-25 07:47:58.304363');
INSERT INTO "files" VALUES('a355399ba433360d880d4a5031fd49a85abe4a74988c85c1bd658fc6f45c592f','3.jpg',1,1,'2026-12-25 07:47:58.320310');
INSERT INTO "files" VALUES('f1fa531472ab1224b30145d1c77634a9e493a73fd4de8c5200971e618145ea62','4.jpg',1,1,'2026-12-25 07:47:58.336254');
INSERT INTO "files" VALUES('4eec9c336dc091b06d7b8d4efa64b3fc6f04f07ff2052d575b1744e5a9eebc13','5.jpg',1,1,'2026-12-25 07:47:58.352334');
INSERT INTO "files" VALUES('3ff6d0004f07247bb5d1e9d2d7ed895cbc6921ea21a649cc5144d0a8d11afb03','6.jpg',1,1,'2026-12-25 07:47:58.376270');
INSERT INTO "files" VALUES('4cddf04f68aec5e1d67d24fe39d3edd7d09b525e0d701e4029f39a83624bb207','7.jpg',1,1,'2026-12-25 07:47:58.392256');
INSERT INTO "files" VALUES('2928bc55bc67605261d2a112942586c070083db1c4ca7ea994a1aa37b4432ef9','8.jpg',1,1,'2026-12-25 07:47:58.408378');
CREATE TABLE labels (
	reading INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	document_id VARCHAR NOT NULL, 
	box JSON NOT NULL, 
	text VARCHAR NOT NULL, 
	planner VARCHAR NOT NULL, 
	labelled_at DATETIME NOT NULL, 
	PRIMARY KEY (reading, position)
);
CREATE TABLE logins (
	token_hash VARCHAR NOT NULL, 
	planner VARCHAR NOT NULL, 
	expires_at DATETIME NOT NULL, 
	PRIMARY KEY (token_hash)
);
CREATE TABLE names (
	kind VARCHAR NOT NULL, 
	text VARCHAR NOT NULL, 
	seen INTEGER NOT NULL, 
	PRIMARY KEY (kind, text)
);
CREATE TABLE nights (
	day VARCHAR NOT NULL, 
	ran_at DATETIME NOT NULL, 
	error VARCHAR, 
	summary JSON NOT NULL, 
	PRIMARY KEY (day)
);
CREATE TABLE passes (
	document_id VARCHAR NOT NULL, 
	meter VARCHAR NOT NULL, 
	position DOUBLE NOT NULL, 
	has_serial BOOLEAN NOT NULL, 
	opened_at VARCHAR, 
	closed_at VARCHAR, 
	ticket_id VARCHAR, 
	unit VARCHAR, 
	PRIMARY KEY (document_id)
);
INSERT INTO "passes" VALUES('3ff6d0004f07247bb5d1e9d2-1','meter 4711',5600.0,1,'5600','6000','PLAIN',NULL);
INSERT INTO "passes" VALUES('a355399ba433360d880d4a50-1','meter 4711',5100.0,1,'5100','5300','COPIED',NULL);
INSERT INTO "passes" VALUES('a77f2690abf406e03f021c35-1','meter 4711',5000.0,1,'5000','5100','TWICE',NULL);
INSERT INTO "passes" VALUES('6f57111f5c2ff4c0d0bbca7d-1','meter 4711',5000.0,1,'5000','5100','2',NULL);
INSERT INTO "passes" VALUES('4cddf04f68aec5e1d67d24fe-1','meter 4711',6050.0,1,'6050','6550','ALONE',NULL);
CREATE TABLE planners (
	name VARCHAR NOT NULL, 
	password_hash VARCHAR NOT NULL, 
	PRIMARY KEY (name)
);
CREATE TABLE readings (
	number INTEGER NOT NULL, 
	document_id VARCHAR NOT NULL, 
	version VARCHAR NOT NULL, 
	options JSON NOT NULL, 
	read_at DATETIME NOT NULL, 
	content JSON NOT NULL, 
	PRIMARY KEY (number)
);
INSERT INTO "readings" VALUES(1,'a77f2690abf406e03f021c35-1','0.1.0/52321470edfd/3d293e6e3369','{"kind":null,"locale":null}','2026-12-25 07:47:58.270146','{"source":"1.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"100","fields":{"totaliser_before":{"value":"5000","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"5100","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"100","confidence":0.9999,"reliability":"HIGH"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"},"ticket_id":{"value":"TWICE","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "readings" VALUES(2,'6f57111f5c2ff4c0d0bbca7d-1','0.1.0/52321470edfd/3d293e6e3369','{"kind":null,"locale":null}','2026-12-25 07:47:58.309104','{"source":"2.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"100","fields":{"totaliser_before":{"value":"5000","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"5100","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"100","confidence":0.9999,"reliability":"HIGH"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "readings" VALUES(3,'a355399ba433360d880d4a50-1','0.1.0/52321470edfd/3d293e6e3369','{"kind":null,"locale":null}','2026-12-25 07:47:58.325137','{"source":"3.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"200","fields":{"totaliser_before":{"value":"5100","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"5300","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"200","confidence":0.9999,"reliability":"HIGH"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"},"ticket_id":{"value":"COPIED","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "readings" VALUES(4,'f1fa531472ab1224b30145d1-1','0.1.0/52321470edfd/3d293e6e3369','{"kind":null,"locale":null}','2026-12-25 07:47:58.341006','{"source":"4.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"200","fields":{"totaliser_before":{"value":"5100","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"5300","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"200","confidence":0.9999,"reliability":"HIGH"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"},"ticket_id":{"value":"COPIED","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "readings" VALUES(5,'4eec9c336dc091b06d7b8d4e-1','0.1.0/52321470edfd/3d293e6e3369','{"kind":null,"locale":null}','2026-12-25 07:47:58.356864','{"source":"5.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"review","reasons":["The volume is doubtful."],"reason_codes":["doubtful_volume"],"proofs":[],"proved_volume":null,"fields":{"totaliser_before":{"value":"5300","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"5600","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"300","confidence":0.7,"reliability":"LOW"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"},"ticket_id":{"value":"TORN","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "readings" VALUES(6,'3ff6d0004f07247bb5d1e9d2-1','0.1.0/52321470edfd/3d293e6e3369','{"kind":null,"locale":null}','2026-12-25 07:47:58.381079','{"source":"6.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"400","fields":{"totaliser_before":{"value":"5600","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"6000","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"400","confidence":0.9999,"reliability":"HIGH"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"},"ticket_id":{"value":"PLAIN","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "readings" VALUES(7,'4cddf04f68aec5e1d67d24fe-1','0.1.0/52321470edfd/3d293e6e3369','{"kind":null,"locale":null}','2026-12-25 07:47:58.397049','{"source":"7.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"500","fields":{"totaliser_before":{"value":"6050","confidence":0.9999,"reliability":"HIGH"},"totaliser_after":{"value":"6550","confidence":0.9999,"reliability":"HIGH"},"volume":{"value":"500","confidence":0.9999,"reliability":"HIGH"},"meter_id":{"value":"4711","confidence":0.9999,"reliability":"HIGH"},"ticket_id":{"value":"ALONE","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
INSERT INTO "readings" VALUES(8,'2928bc55bc67605261d2a112-1','0.1.0/52321470edfd/3d293e6e3369','{"kind":null,"locale":null}','2026-12-25 07:47:58.413176','{"source":"8.jpg","page":1,"kind":"ticket","skew_degrees":0,"picture_size":null,"status":"accepted","reasons":[],"reason_codes":[],"proofs":[],"proved_volume":"70","fields":{"volume":{"value":"70","confidence":0.9999,"reliability":"HIGH"}},"items":[],"items_add_up":null,"taxes":[],"lines":[]}');
CREATE TABLE rereads (
	document_id VARCHAR NOT NULL, 
	request VARCHAR NOT NULL, 
	PRIMARY KEY (document_id)
);
CREATE TABLE scan_keys (
	"key" VARCHAR NOT NULL, 
	document_id VARCHAR NOT NULL, 
	binds BOOLEAN NOT NULL, 
	PRIMARY KEY ("key", document_id)
);
INSERT INTO "scan_keys" VALUES('id:3','a355399ba433360d880d4a50-1',0);
INSERT INTO "scan_keys" VALUES('scan:a355399ba433360d880d4a50-1','a355399ba433360d880d4a50-1',1);
INSERT INTO "scan_keys" VALUES('id:copied','a355399ba433360d880d4a50-1',1);
INSERT INTO "scan_keys" VALUES('totalisers:5100-5300','a355399ba433360d880d4a50-1',1);
INSERT INTO "scan_keys" VALUES('file:a355399ba433360d880d4a5031fd49a85abe4a74988c85c1bd658fc6f45c592f','a355399ba433360d880d4a50-1',1);
INSERT INTO "scan_keys" VALUES('id:4','f1fa531472ab1224b30145d1-1',0);
INSERT INTO "scan_keys" VALUES('scan:f1fa531472ab1224b30145d1-1','f1fa531472ab1224b30145d1-1',1);
INSERT INTO "scan_keys" VALUES('id:copied','f1fa531472ab1224b30145d1-1',1);
INSERT INTO "scan_keys" VALUES('totalisers:5100-5300','f1fa531472ab1224b30145d1-1',1);
INSERT INTO "scan_keys" VALUES('file:f1fa531472ab1224b30145d1c77634a9e493a73fd4de8c5200971e618145ea62','f1fa531472ab1224b30145d1-1',1);
INSERT INTO "scan_keys" VALUES('id:6','3ff6d0004f07247bb5d1e9d2-1',0);
INSERT INTO "scan_keys" VALUES('scan:3ff6d0004f07247bb5d1e9d2-1','3ff6d0004f07247bb5d1e9d2-1',1);
INSERT INTO "scan_keys" VALUES('id:plain','3ff6d0004f07247bb5d1e9d2-1',1);
INSERT INTO "scan_keys" VALUES('totalisers:5600-6000','3ff6d0004f07247bb5d1e9d2-1',1);
INSERT INTO "scan_keys" VALUES('file:3ff6d0004f07247bb5d1e9d2d7ed895cbc6921ea21a649cc5144d0a8d11afb03','3ff6d0004f07247bb5d1e9d2-1',1);
INSERT INTO "scan_keys" VALUES('id:1','a77f2690abf406e03f021c35-1',0);
INSERT INTO "scan_keys" VALUES('scan:a77f2690abf406e03f021c35-1','a77f2690abf406e03f021c35-1',1);
INSERT INTO "scan_keys" VALUES('id:twice','a77f2690abf406e03f021c35-1',1);
INSERT INTO "scan_keys" VALUES('totalisers:5000-5100','a77f2690abf406e03f021c35-1',1);
INSERT INTO "scan_keys" VALUES('file:a77f2690abf406e03f021c357d8184d82590d59a515fe7e2ef7af46a2224d528','a77f2690abf406e03f021c35-1',1);
INSERT INTO "scan_keys" VALUES('id:2','6f57111f5c2ff4c0d0bbca7d-1',0);
INSERT INTO "scan_keys" VALUES('scan:6f57111f5c2ff4c0d0bbca7d-1','6f57111f5c2ff4c0d0bbca7d-1',1);
INSERT INTO "scan_keys" VALUES('totalisers:5000-5100','6f57111f5c2ff4c0d0bbca7d-1',1);
INSERT INTO "scan_keys" VALUES('file:6f57111f5c2ff4c0d0bbca7dfb6f364b1f653586aa9fa29db3f429b6e3ce40a8','6f57111f5c2ff4c0d0bbca7d-1',1);
INSERT INTO "scan_keys" VALUES('id:8','2928bc55bc67605261d2a112-1',0);
INSERT INTO "scan_keys" VALUES('scan:2928bc55bc67605261d2a112-1','2928bc55bc67605261d2a112-1',1);
INSERT INTO "scan_keys" VALUES('id:paired','2928bc55bc67605261d2a112-1',1);
INSERT INTO "scan_keys" VALUES('file:2928bc55bc67605261d2a112942586c070083db1c4ca7ea994a1aa37b4432ef9','2928bc55bc67605261d2a112-1',1);
INSERT INTO "scan_keys" VALUES('id:7','4cddf04f68aec5e1d67d24fe-1',0);
INSERT INTO "scan_keys" VALUES('scan:4cddf04f68aec5e1d67d24fe-1','4cddf04f68aec5e1d67d24fe-1',1);
INSERT INTO "scan_keys" VALUES('id:alone','4cddf04f68aec5e1d67d24fe-1',1);
INSERT INTO "scan_keys" VALUES('totalisers:6050-6550','4cddf04f68aec5e1d67d24fe-1',1);
INSERT INTO "scan_keys" VALUES('file:4cddf04f68aec5e1d67d24fe39d3edd7d09b525e0d701e4029f39a83624bb207','4cddf04f68aec5e1d67d24fe-1',1);
CREATE TABLE sightings (
	source VARCHAR NOT NULL, 
	sha256 VARCHAR NOT NULL, 
	stamp VARCHAR NOT NULL, 
	PRIMARY KEY (source, sha256)
);
CREATE TABLE stale_parts (
	data_sets VARCHAR NOT NULL, 
	part INTEGER NOT NULL, 
	mark VARCHAR NOT NULL, 
	PRIMARY KEY (data_sets, part)
);
CREATE TABLE tallies (
	tally VARCHAR NOT NULL, 
	count INTEGER NOT NULL, 
	PRIMARY KEY (tally)
);
INSERT INTO "tallies" VALUES('duplicate',1);
INSERT INTO "tallies" VALUES('missing_ticket',1);
INSERT INTO "tallies" VALUES('confirmed',2);
INSERT INTO "tallies" VALUES('unreadable',0);
INSERT INTO "tallies" VALUES('missing_entry',0);
INSERT INTO "tallies" VALUES('gap',1);
INSERT INTO "tallies" VALUES('settled_confirmed',1);
INSERT INTO "tallies" VALUES('settled_duplicate',1);
INSERT INTO "tallies" VALUES('settled_missing_entry',1);
INSERT INTO "tallies" VALUES('settled_missing_ticket',1);
INSERT INTO "tallies" VALUES('settled_gap',1);
CREATE TABLE unreconciled (
	"key" VARCHAR NOT NULL, 
	awaits_entry BOOLEAN NOT NULL, 
	PRIMARY KEY ("key")
);
CREATE INDEX ix_cases_document_id ON cases (document_id);
CREATE INDEX ix_cases_reserved_by ON cases (reserved_by);
CREATE INDEX ix_open_cases_code ON cases (code, stake, number, closed_at) WHERE closed_at IS NULL;
CREATE INDEX ix_open_cases_kind ON cases (kind, stake, number, closed_at) WHERE closed_at IS NULL;
CREATE INDEX ix_open_cases_opened_at ON cases (opened_at, closed_at) WHERE closed_at IS NULL;
CREATE INDEX ix_open_cases_stake ON cases (stake, number, closed_at) WHERE closed_at IS NULL;
CREATE INDEX ix_conclusions_anchor ON conclusions (anchor);
CREATE INDEX ix_conclusions_by_tally ON conclusions (tally, litres);
CREATE INDEX ix_decisions_case_id ON decisions (case_id);
CREATE INDEX ix_decisions_decided_at ON decisions (decided_at);
CREATE INDEX ix_decisions_planner ON decisions (planner);
CREATE INDEX ix_documents_added_at ON documents (added_at);
CREATE INDEX ix_documents_sha256 ON documents (sha256);
CREATE INDEX ix_documents_source ON documents (source);
CREATE INDEX ix_entries_key ON entries ("key");
CREATE INDEX ix_entry_files_sha256 ON entry_files (sha256);
CREATE INDEX ix_entry_files_source ON entry_files (source);
CREATE INDEX ix_files_is_read ON files (is_read);
CREATE INDEX ix_files_source ON files (source);
CREATE INDEX ix_passes_in_order ON passes (meter, position, document_id);
CREATE INDEX ix_readings_document_id ON readings (document_id);
CREATE INDEX ix_scan_keys_document_id ON scan_keys (document_id);
CREATE INDEX ix_sightings_sha256 ON sightings (sha256);
CREATE INDEX ix_unreconciled_awaits_entry ON unreconciled (awaits_entry);
CREATE INDEX ix_labels_document_id ON labels (document_id);
COMMIT;
