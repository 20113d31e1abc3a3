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
INSERT INTO "cases" VALUES(1,'reading:6ba07427d92e5b8ac40e68ae-1','reading','6ba07427d92e5b8ac40e68ae-1','C','ticket','doubtful_volume',7.0,2,'2026-12-21 16:23:19.776949','2026-12-21 16:23:19.835582',NULL,NULL,NULL,'','C','[{"code": "doubtful_volume", "message": "The volume is doubtful."}]','c 6ba07427d92e5b8ac40e68ae-1 c.jpg c 7');
INSERT INTO "cases" VALUES(2,'reconciliation:entry:B','reconciliation','89a5a135d0559cb95bad60af-1','B','ticket','mismatch',90.0,2,'2026-12-21 16:23:19.826970','2026-12-21 16:23:19.904954',NULL,NULL,NULL,'190 89a5a135d0559cb95bad60af-1','B','[{"code": "mismatch", "message": "The driver entered 190; the ticket reads 100."}]','b 89a5a135d0559cb95bad60af-1 the driver entered 190; the ticket reads 100. b.jpg b 5200 5300 100 4711');
INSERT INTO "cases" VALUES(3,'reconciliation:entry:D','reconciliation',NULL,'D','ticket','missing_ticket',5.0,1,'2026-12-21 16:23:19.829733',NULL,NULL,NULL,NULL,'5','D','[{"code": "missing_ticket", "message": "The driver entered 5, and no ticket has come."}]','d  the driver entered 5, and no ticket has come. ');
INSERT INTO "cases" VALUES(4,'reconciliation:scan:6ba07427d92e5b8ac40e68ae-1','reconciliation','6ba07427d92e5b8ac40e68ae-1','C','ticket','missing_entry',0.0,1,'2026-12-21 16:23:19.831820',NULL,NULL,NULL,NULL,'6ba07427d92e5b8ac40e68ae-1','C','[{"code": "missing_entry", "message": "No driver''s entry has come for the ticket in c.jpg."}, {"code": "doubtful_volume", "message": "The volume is doubtful."}]','c 6ba07427d92e5b8ac40e68ae-1 no driver''s entry has come for the ticket in c.jpg. c.jpg c 7');
INSERT INTO "cases" VALUES(5,'gap:89a5a135d0559cb95bad60af-1','gap','89a5a135d0559cb95bad60af-1','B','ticket','totaliser_gap',100.0,1,'2026-12-21 16:23:19.849523',NULL,NULL,NULL,NULL,'5100-5200','Meter 4711','[{"code": "totaliser_gap", "message": "100 L were not billed: meter 4711 closed ticket A at 5100, and opened this one at 5200."}]','meter 4711 89a5a135d0559cb95bad60af-1 100 l were not billed: meter 4711 closed ticket a at 5100, and opened this one at 5200.');
INSERT INTO "cases" VALUES(6,'reading:d51dfc0815566a7232cf2c2b-1','reading','d51dfc0815566a7232cf2c2b-1',NULL,'plate','doubtful_power',0.0,1,'2026-12-23 04:11:16.493028',NULL,NULL,NULL,NULL,'','plate.jpg','[{"code": "doubtful_power", "message": "The power reads 7.5, but that is only 70% sure."}]','plate.jpg d51dfc0815566a7232cf2c2b-1 plate.jpg 230/400 v 4471-2093 7.5 kw voltage 230/400 v serial no. 4471-2093 power 7.5 kw');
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
INSERT INTO "conclusions" VALUES(1,'reconciliation:entry:A','id:a','confirmed',100.0,'{"ticket_id": "A", "outcome": "confirmed", "entered_volume": "100", "ticket_volume": "100", "unit": null, "document_id": "41c75e2b0347c70f87eb4b2b-1", "paired_by": "qr", "date": null, "driver": null, "truck": null, "message": "The driver entered 100; the ticket reads 100.", "billed_volume": "100", "decided_by": null}');
INSERT INTO "conclusions" VALUES(2,'reconciliation:entry:B','id:b','settled_confirmed',190.0,'{"ticket_id": "B", "outcome": "confirmed", "entered_volume": "190", "ticket_volume": "190", "unit": null, "document_id": "89a5a135d0559cb95bad60af-1", "paired_by": "qr", "date": null, "driver": null, "truck": null, "message": "The driver entered 190; the ticket reads 190. p1 approved it.", "billed_volume": "190", "decided_by": "p1"}');
INSERT INTO "conclusions" VALUES(3,'reconciliation:entry:D','id:d','missing_ticket',5.0,'{"ticket_id": "D", "outcome": "missing_ticket", "entered_volume": "5", "ticket_volume": null, "unit": null, "document_id": null, "paired_by": null, "date": null, "driver": null, "truck": null, "message": "The driver entered 5, and no ticket has come.", "billed_volume": null, "decided_by": null}');
INSERT INTO "conclusions" VALUES(4,'reconciliation:scan:6ba07427d92e5b8ac40e68ae-1','scan:6ba07427d92e5b8ac40e68ae-1','missing_entry',0.0,'{"ticket_id": "C", "outcome": "missing_entry", "entered_volume": null, "ticket_volume": null, "unit": null, "document_id": "6ba07427d92e5b8ac40e68ae-1", "paired_by": null, "date": null, "driver": null, "truck": null, "message": "No driver''s entry has come for the ticket in c.jpg.", "billed_volume": null, "decided_by": null}');
INSERT INTO "conclusions" VALUES(5,'gap:89a5a135d0559cb95bad60af-1','gap:89a5a135d0559cb95bad60af-1','gap',100.0,'{"meter": "meter 4711", "after_ticket_id": "A", "before_ticket_id": "B", "closed_at": "5100", "opened_at": "5200", "volume": "100", "unit": null, "decided_by": null}');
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
INSERT INTO "decisions" VALUES(1,'reconciliation:entry:B','reconciliation','89a5a135d0559cb95bad60af-1','p1','approve','why','190 89a5a135d0559cb95bad60af-1','190',NULL,'2026-12-21 16:23:19.902628',NULL,'[{"name": "volume", "before": "100", "after": "190"}]','{"source": "B.jpg", "page": 1, "kind": "ticket", "skew_degrees": 0, "picture_size": null, "status": "accepted", "reasons": [], "reason_codes": [], "proofs": [], "proved_volume": "190", "fields": {"ticket_id": {"value": "B", "confidence": 0.9999, "reliability": "HIGH"}, "volume": {"value": "190", "confidence": 0.9999, "reliability": "HIGH"}, "meter_id": {"value": "4711", "confidence": 0.9999, "reliability": "HIGH"}, "totaliser_before": {"value": "5200", "confidence": 0.9999, "reliability": "HIGH"}, "totaliser_after": {"value": "5300", "confidence": 0.9999, "reliability": "HIGH"}}, "items": [], "items_add_up": null, "taxes": [], "lines": []}');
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
INSERT INTO "documents" VALUES(1,'fbafc05250cb2d011909bc97-1','fbafc05250cb2d011909bc972557ffe72f0689f43543bb686166bb0a0240bdf9',1,'shop.jpg',1,NULL,'receipt','2026-01-31','accepted','[]',0,'2026-12-21 16:23:19.724896');
INSERT INTO "documents" VALUES(2,'41c75e2b0347c70f87eb4b2b-1','41c75e2b0347c70f87eb4b2bc459ee28a5276eb03661d86768e7c982a5e58ef0',1,'A.jpg',2,NULL,'ticket',NULL,'accepted','[]',0,'2026-12-21 16:23:19.750662');
INSERT INTO "documents" VALUES(3,'89a5a135d0559cb95bad60af-1','89a5a135d0559cb95bad60afd41069f5f81f0d7b9d32f3b488dbbf9208f64aa2',1,'B.jpg',3,1,'ticket',NULL,'accepted','[]',0,'2026-12-21 16:23:19.763374');
INSERT INTO "documents" VALUES(4,'6ba07427d92e5b8ac40e68ae-1','6ba07427d92e5b8ac40e68aed3894918bc9a7b2f74634ee6b19b53abe77e6ad1',1,'c.jpg',4,NULL,'ticket',NULL,'review','[{"code": "doubtful_volume", "message": "The volume is doubtful."}]',0,'2026-12-21 16:23:19.772910');
INSERT INTO "documents" VALUES(5,'d51dfc0815566a7232cf2c2b-1','d51dfc0815566a7232cf2c2b3367fe4cd4f74ea1c51c69f3f8efdd5b83225acf',1,'plate.jpg',5,NULL,'plate',NULL,'review','[{"code": "doubtful_power", "message": "The power reads 7.5, but that is only 70% sure."}]',0,'2026-12-23 04:11:16.466078');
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
INSERT INTO "entries" VALUES(1,1,'id:a','A','100',NULL,NULL,NULL,NULL);
INSERT INTO "entries" VALUES(1,2,'id:b','B','190',NULL,NULL,NULL,NULL);
INSERT INTO "entries" VALUES(1,3,'id:d','D','5',NULL,NULL,NULL,NULL);
CREATE TABLE entry_files (
	number INTEGER NOT NULL, 
	source VARCHAR NOT NULL, 
	sha256 VARCHAR NOT NULL, 
	stamp VARCHAR NOT NULL, 
	count INTEGER NOT NULL, 
	taken_at DATETIME NOT NULL, 
	PRIMARY KEY (number)
);
INSERT INTO "entry_files" VALUES(1,'entries.csv','66f618bf32b2edca5f2f7c781a83be1c0618b7d6cd1b5f02a8a51d8b368af5d3','32/1797870199783436413/1797870199783436413/dd89b13a67b9',3,'2026-12-21 16:23:19.796542');
CREATE TABLE files (
	sha256 VARCHAR NOT NULL, 
	source VARCHAR NOT NULL, 
	pages INTEGER NOT NULL, 
	is_read BOOLEAN NOT NULL, 
	taken_at DATETIME NOT NULL, 
	PRIMARY KEY (sha256)
);
INSERT INTO "files" VALUES('fbafc05250cb2d011909bc972557ffe72f0689f43543bb686166bb0a0240bdf9','shop.jpg',1,1,'2026-12-21 16:23:19.705861');
INSERT INTO "files" VALUES('41c75e2b0347c70f87eb4b2bc459ee28a5276eb03661d86768e7c982a5e58ef0','A.jpg',1,1,'2026-12-21 16:23:19.747030');
INSERT INTO "files" VALUES('89a5a135d0559cb95bad60afd41069f5f81f0d7b9d32f3b488dbbf9208f64aa2','B.jpg',1,1,'2026-12-21 16:23:19.760143');
INSERT INTO "files" VALUES('6ba07427d92e5b8ac40e68aed3894918bc9a7b2f74634ee6b19b53abe77e6ad1','c.jpg',1,1,'2026-12-21 16:23:19.769671');
INSERT INTO "files" VALUES('d51dfc0815566a7232cf2c2b3367fe4cd4f74ea1c51c69f3f8efdd5b83225acf','plate.jpg',1,1,'2026-12-23 04:11:16.436435');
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
INSERT INTO "labels" VALUES(5,2,'d51dfc0815566a7232cf2c2b-1','[[95, 133], [204, 133], [204, 147], [95, 147]]','Power 7.5 kW','p1','2026-12-23 04:11:16.537346');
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
INSERT INTO "names" VALUES('product','Bread',1);
INSERT INTO "names" VALUES('product','Milk',1);
INSERT INTO "names" VALUES('merchant','Corner Market',1);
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
INSERT INTO "passes" VALUES('41c75e2b0347c70f87eb4b2b-1','meter 4711',5000.0,1,'5000','5100','A',NULL);
INSERT INTO "passes" VALUES('89a5a135d0559cb95bad60af-1','meter 4711',5200.0,1,'5200','5300','B',NULL);
CREATE TABLE planners (
	name VARCHAR NOT NULL, 
	password_hash VARCHAR NOT NULL, 
	PRIMARY KEY (name)
);
INSERT INTO "planners" VALUES('p1','$argon2id$v=19$m=65536,t=3,p=4$0LtlLGPg+bsELJHO6i5d8w$gY1PjHpXm9dzdHGHJbpqH1KDtWVFWS8n5DIGdFTMfnk');
CREATE TABLE readings (
	number INTEGER NOT NULL, 
	document_id VARCHAR NOT NULL, 
	version VARCHAR NOT NULL, 
	options JSON NOT NULL, 
	read_at DATETIME NOT NULL, 
	content JSON NOT NULL, 
	PRIMARY KEY (number)
);
INSERT INTO "readings" VALUES(1,'fbafc05250cb2d011909bc97-1','0.1.0/d8329d09d19b/12085fa607ad','{"kind": null, "locale": null}','2026-12-21 16:23:19.723395','{"source": "shop.jpg", "page": 1, "kind": "receipt", "skew_degrees": 0.0, "picture_size": [900, 2400], "status": "accepted", "reasons": [], "reason_codes": [], "proofs": ["Total 3.50: the payment equals it.", "Total 3.50: the items add up to it.", "Total 3.50: it is printed again."], "proved_volume": null, "fields": {"merchant": {"value": "Corner Market", "confidence": 0.8, "reliability": "LOW", "box": [[95, 93], [213, 93], [213, 107], [95, 107]]}, "address": {"value": "Bread 1.20", "confidence": 0.8, "reliability": "LOW", "box": [[95, 133], [186, 133], [186, 147], [95, 147]]}, "date": {"value": "2026-01-31", "confidence": 0.9999, "reliability": "HIGH", "box": [[95, 113], [186, 113], [186, 127], [95, 127]]}, "time": {"value": "14:05", "confidence": 0.9999, "reliability": "HIGH", "box": [[194, 113], [240, 113], [240, 127], [194, 127]]}, "tax": {"value": "0.58", "confidence": 0.97, "reliability": "LOW"}, "total": {"value": "3.50", "confidence": 0.9999, "reliability": "HIGH", "box": [[149, 173], [186, 173], [186, 187], [149, 187]]}, "given": {"value": "3.50", "confidence": 0.998, "reliability": "MEDIUM", "box": [[140, 213], [177, 213], [177, 227], [140, 227]]}}, "items": [{"name": "Bread", "amount": "1.20", "confidence": 0.9999, "reliability": "HIGH"}, {"name": "Milk", "amount": "2.30", "confidence": 0.9999, "reliability": "HIGH"}], "items_add_up": true, "taxes": [{"rate": "20", "tax": "0.58"}], "lines": [{"text": "Corner Market", "confidence": 0.9998, "reliability": "HIGH", "box": [[95, 93], [213, 93], [213, 107], [95, 107]], "character_confidences": [0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999], "character_places": [0.042, 0.119, 0.195, 0.271, 0.347, 0.424, 0.5, 0.576, 0.653, 0.729, 0.805, 0.881, 0.958]}, {"text": "2026-01-31 14:05", "confidence": 0.9998, "reliability": "HIGH", "box": [[95, 113], [240, 113], [240, 127], [95, 127]], "character_confidences": [0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999], "character_places": [0.034, 0.097, 0.159, 0.221, 0.283, 0.345, 0.407, 0.469, 0.531, 0.593, 0.655, 0.717, 0.779, 0.841, 0.903, 0.966]}, {"text": "Bread 1.20", "confidence": 0.9999, "reliability": "HIGH", "template": "item", "box": [[95, 133], [186, 133], [186, 147], [95, 147]], "character_confidences": [0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999], "character_places": [0.055, 0.154, 0.253, 0.352, 0.451, 0.549, 0.648, 0.747, 0.846, 0.945]}, {"text": "Milk 2.30", "confidence": 0.9999, "reliability": "HIGH", "template": "item", "box": [[95, 153], [177, 153], [177, 167], [95, 167]], "character_confidences": [0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999], "character_places": [0.061, 0.171, 0.28, 0.39, 0.5, 0.61, 0.72, 0.829, 0.939]}, {"text": "Total 3.50", "confidence": 0.9999, "reliability": "HIGH", "template": "english: total", "box": [[95, 173], [186, 173], [186, 187], [95, 187]], "character_confidences": [0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999], "character_places": [0.055, 0.154, 0.253, 0.352, 0.451, 0.549, 0.648, 0.747, 0.846, 0.945]}, {"text": "VAT 20% 0.58", "confidence": 0.9998, "reliability": "HIGH", "template": "english: tax", "box": [[95, 193], [204, 193], [204, 207], [95, 207]], "character_confidences": [0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999], "character_places": [0.046, 0.128, 0.211, 0.294, 0.376, 0.459, 0.541, 0.624, 0.706, 0.789, 0.872, 0.954]}, {"text": "Cash 3.50", "confidence": 0.9999, "reliability": "HIGH", "template": "english: payment", "box": [[95, 213], [177, 213], [177, 227], [95, 227]], "character_confidences": [0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999], "character_places": [0.061, 0.171, 0.28, 0.39, 0.5, 0.61, 0.72, 0.829, 0.939]}]}');
INSERT INTO "readings" VALUES(2,'41c75e2b0347c70f87eb4b2b-1','0.1.0/d8329d09d19b/12085fa607ad','{"kind": null, "locale": null}','2026-12-21 16:23:19.750301','{"source": "A.jpg", "page": 1, "kind": "ticket", "skew_degrees": 0, "picture_size": null, "status": "accepted", "reasons": [], "reason_codes": [], "proofs": [], "proved_volume": "100", "fields": {"ticket_id": {"value": "A", "confidence": 0.9999, "reliability": "HIGH"}, "totaliser_before": {"value": "5000", "confidence": 0.9999, "reliability": "HIGH"}, "totaliser_after": {"value": "5100", "confidence": 0.9999, "reliability": "HIGH"}, "volume": {"value": "100", "confidence": 0.9999, "reliability": "HIGH"}, "meter_id": {"value": "4711", "confidence": 0.9999, "reliability": "HIGH"}}, "items": [], "items_add_up": null, "taxes": [], "lines": []}');
INSERT INTO "readings" VALUES(3,'89a5a135d0559cb95bad60af-1','0.1.0/d8329d09d19b/12085fa607ad','{"kind": null, "locale": null}','2026-12-21 16:23:19.763042','{"source": "B.jpg", "page": 1, "kind": "ticket", "skew_degrees": 0, "picture_size": null, "status": "accepted", "reasons": [], "reason_codes": [], "proofs": [], "proved_volume": "100", "fields": {"ticket_id": {"value": "B", "confidence": 0.9999, "reliability": "HIGH"}, "totaliser_before": {"value": "5200", "confidence": 0.9999, "reliability": "HIGH"}, "totaliser_after": {"value": "5300", "confidence": 0.9999, "reliability": "HIGH"}, "volume": {"value": "100", "confidence": 0.9999, "reliability": "HIGH"}, "meter_id": {"value": "4711", "confidence": 0.9999, "reliability": "HIGH"}}, "items": [], "items_add_up": null, "taxes": [], "lines": []}');
INSERT INTO "readings" VALUES(4,'6ba07427d92e5b8ac40e68ae-1','0.1.0/d8329d09d19b/12085fa607ad','{"kind": null, "locale": null}','2026-12-21 16:23:19.772568','{"source": "c.jpg", "page": 1, "kind": "ticket", "skew_degrees": 0, "picture_size": null, "status": "review", "reasons": ["The volume is doubtful."], "reason_codes": ["doubtful_volume"], "proofs": [], "proved_volume": null, "fields": {"ticket_id": {"value": "C", "confidence": 0.9999, "reliability": "HIGH"}, "volume": {"value": "7", "confidence": 0.7, "reliability": "LOW"}}, "items": [], "items_add_up": null, "taxes": [], "lines": []}');
INSERT INTO "readings" VALUES(5,'d51dfc0815566a7232cf2c2b-1','0.1.0/29eb7bfb0813/f85f74b49245','{"kind": null, "locale": null}','2026-12-23 04:11:16.464855','{"source": "plate.jpg", "page": 1, "kind": "plate", "skew_degrees": 0.0, "picture_size": [900, 2400], "status": "review", "reasons": ["The power reads 7.5, but that is only 70% sure."], "reason_codes": ["doubtful_power"], "proofs": [], "proved_volume": null, "fields": {"voltage": {"value": "230/400", "confidence": 0.998, "reliability": "MEDIUM", "box": [[167, 93], [231, 93], [231, 107], [167, 107]]}, "voltage_unit": {"value": "V", "confidence": 0.998, "reliability": "MEDIUM", "box": [[239, 93], [249, 93], [249, 107], [239, 107]]}, "serial_number": {"value": "4471-2093", "confidence": 0.998, "reliability": "MEDIUM", "box": [[194, 113], [276, 113], [276, 127], [194, 127]]}, "power": {"value": "7.5", "confidence": 0.708, "reliability": "LOW", "box": [[149, 133], [177, 133], [177, 147], [149, 147]], "runners_up": ["7.6"]}, "power_unit": {"value": "kW", "confidence": 0.998, "reliability": "MEDIUM", "box": [[185, 133], [204, 133], [204, 147], [185, 147]]}}, "items": [], "items_add_up": null, "taxes": [], "lines": [{"text": "Voltage 230/400 V", "confidence": 0.9998, "reliability": "HIGH", "template": "plate: voltage", "box": [[95, 93], [249, 93], [249, 107], [95, 107]], "character_confidences": [0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999], "character_places": [0.032, 0.091, 0.149, 0.208, 0.266, 0.325, 0.383, 0.442, 0.5, 0.558, 0.617, 0.675, 0.734, 0.792, 0.851, 0.909, 0.968]}, {"text": "Serial No. 4471-2093", "confidence": 0.9998, "reliability": "HIGH", "template": "plate: serial_number", "box": [[95, 113], [276, 113], [276, 127], [95, 127]], "character_confidences": [0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999], "character_places": [0.028, 0.077, 0.127, 0.177, 0.227, 0.276, 0.326, 0.376, 0.425, 0.475, 0.525, 0.575, 0.624, 0.674, 0.724, 0.773, 0.823, 0.873, 0.923, 0.972]}, {"text": "Power 7.5 kW", "confidence": 0.5999, "reliability": "LOW", "template": "plate: power", "box": [[95, 133], [204, 133], [204, 147], [95, 147]], "character_confidences": [0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.9999, 0.5999, 0.9999, 0.9999, 0.9999], "character_places": [0.046, 0.128, 0.211, 0.294, 0.376, 0.459, 0.541, 0.624, 0.706, 0.789, 0.872, 0.954]}]}');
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
INSERT INTO "scan_keys" VALUES('id:a','41c75e2b0347c70f87eb4b2b-1',1);
INSERT INTO "scan_keys" VALUES('scan:41c75e2b0347c70f87eb4b2b-1','41c75e2b0347c70f87eb4b2b-1',1);
INSERT INTO "scan_keys" VALUES('totalisers:5000-5100','41c75e2b0347c70f87eb4b2b-1',1);
INSERT INTO "scan_keys" VALUES('file:41c75e2b0347c70f87eb4b2bc459ee28a5276eb03661d86768e7c982a5e58ef0','41c75e2b0347c70f87eb4b2b-1',1);
INSERT INTO "scan_keys" VALUES('id:c','6ba07427d92e5b8ac40e68ae-1',1);
INSERT INTO "scan_keys" VALUES('scan:6ba07427d92e5b8ac40e68ae-1','6ba07427d92e5b8ac40e68ae-1',1);
INSERT INTO "scan_keys" VALUES('file:6ba07427d92e5b8ac40e68aed3894918bc9a7b2f74634ee6b19b53abe77e6ad1','6ba07427d92e5b8ac40e68ae-1',1);
INSERT INTO "scan_keys" VALUES('id:b','89a5a135d0559cb95bad60af-1',1);
INSERT INTO "scan_keys" VALUES('scan:89a5a135d0559cb95bad60af-1','89a5a135d0559cb95bad60af-1',1);
INSERT INTO "scan_keys" VALUES('totalisers:5200-5300','89a5a135d0559cb95bad60af-1',1);
INSERT INTO "scan_keys" VALUES('file:89a5a135d0559cb95bad60afd41069f5f81f0d7b9d32f3b488dbbf9208f64aa2','89a5a135d0559cb95bad60af-1',1);
INSERT INTO "scan_keys" VALUES('id:plate','d51dfc0815566a7232cf2c2b-1',0);
INSERT INTO "scan_keys" VALUES('scan:d51dfc0815566a7232cf2c2b-1','d51dfc0815566a7232cf2c2b-1',1);
INSERT INTO "scan_keys" VALUES('file:d51dfc0815566a7232cf2c2b3367fe4cd4f74ea1c51c69f3f8efdd5b83225acf','d51dfc0815566a7232cf2c2b-1',1);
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
INSERT INTO "stale_parts" VALUES('documents',0,'ea16a046b4cd4c348a717eff8a71db4f');
INSERT INTO "stale_parts" VALUES('queue',0,'7f5cde6641104125b58af97ef52335c5');
CREATE TABLE tallies (
	tally VARCHAR NOT NULL, 
	count INTEGER NOT NULL, 
	PRIMARY KEY (tally)
);
INSERT INTO "tallies" VALUES('confirmed',1);
INSERT INTO "tallies" VALUES('mismatch',0);
INSERT INTO "tallies" VALUES('missing_ticket',1);
INSERT INTO "tallies" VALUES('missing_entry',1);
INSERT INTO "tallies" VALUES('gap',1);
INSERT INTO "tallies" VALUES('settled_confirmed',1);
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
