"""The store's tables, as the steps from each format to the next. A released step is never changed."""

# `settings` is a JSON object with every lever, and `zip` a case as the Data page gives it.
_VISITORS_WORK = """
CREATE TABLE visitors (id TEXT PRIMARY KEY, seen REAL NOT NULL, language TEXT, last_case TEXT, settings TEXT);
CREATE TABLE cases (
    visitor TEXT NOT NULL REFERENCES visitors ON DELETE CASCADE, fingerprint TEXT NOT NULL, zip BLOB NOT NULL,
    PRIMARY KEY (visitor, fingerprint)
);
-- Apart from the zip, which SQLite would otherwise write again at each move of a slider.
CREATE TABLE case_settings (
    visitor TEXT NOT NULL, fingerprint TEXT NOT NULL, used REAL NOT NULL, settings TEXT NOT NULL,
    PRIMARY KEY (visitor, fingerprint), FOREIGN KEY (visitor, fingerprint) REFERENCES cases ON DELETE CASCADE
);
CREATE TABLE kept (
    visitor TEXT NOT NULL REFERENCES visitors ON DELETE CASCADE, id TEXT NOT NULL,
    name TEXT NOT NULL, currency TEXT NOT NULL, exchange_rate REAL, settings TEXT NOT NULL,
    PRIMARY KEY (visitor, id)
);
CREATE TABLE shares (
    id TEXT PRIMARY KEY, visitor TEXT NOT NULL REFERENCES visitors ON DELETE CASCADE,
    fingerprint TEXT NOT NULL, settings TEXT NOT NULL, zip BLOB NOT NULL
);
CREATE INDEX shares_by_visitor ON shares (visitor)
"""

# `levers`, `moves`, `figures` and `flows` are JSON. A room's visitor is its facilitator.
_ROOMS_AND_RESULTS = """
CREATE TABLE rooms (
    code TEXT PRIMARY KEY, visitor TEXT NOT NULL REFERENCES visitors ON DELETE CASCADE,
    is_closed INTEGER NOT NULL, fingerprint TEXT NOT NULL, zip BLOB NOT NULL
);
CREATE INDEX rooms_by_visitor ON rooms (visitor);
CREATE TABLE rounds (
    code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, number INTEGER NOT NULL,
    question TEXT NOT NULL, is_ready_made INTEGER NOT NULL, goal REAL NOT NULL,
    settings TEXT NOT NULL, levers TEXT NOT NULL, stage TEXT NOT NULL, is_hidden INTEGER NOT NULL,
    turn INTEGER NOT NULL, choice TEXT REFERENCES entries ON DELETE SET NULL,
    PRIMARY KEY (code, number)
);
CREATE TABLE seats (
    code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, visitor TEXT NOT NULL REFERENCES visitors ON DELETE CASCADE,
    name TEXT NOT NULL, zone TEXT, turn INTEGER, moves TEXT,
    PRIMARY KEY (code, visitor)
);
CREATE INDEX seats_by_visitor ON seats (visitor);
CREATE TABLE entries (
    id TEXT PRIMARY KEY, code TEXT NOT NULL, number INTEGER NOT NULL, visitor TEXT NOT NULL,
    name TEXT NOT NULL, moves TEXT NOT NULL, figures TEXT, flows TEXT,
    UNIQUE (code, visitor, number),
    FOREIGN KEY (code, number) REFERENCES rounds ON DELETE CASCADE,
    FOREIGN KEY (code, visitor) REFERENCES seats ON DELETE CASCADE
);
CREATE TABLE votes (
    code TEXT NOT NULL, number INTEGER NOT NULL, visitor TEXT NOT NULL,
    entry TEXT NOT NULL REFERENCES entries ON DELETE CASCADE,
    PRIMARY KEY (code, visitor, number), FOREIGN KEY (code, visitor) REFERENCES seats ON DELETE CASCADE
);
CREATE INDEX votes_by_entry ON votes (entry);
-- Any of these can be worked out again, so they may be deleted at will.
CREATE TABLE results (key TEXT PRIMARY KEY, fingerprint TEXT NOT NULL, used REAL NOT NULL, size INTEGER NOT NULL);
CREATE TABLE result_contents (key TEXT PRIMARY KEY REFERENCES results ON DELETE CASCADE, content BLOB NOT NULL)
"""

# A kept scenario's `moves` are JSON. An entry or a vote can outlast its visitor, so that a vote's result stands.
_ORIGINS_AND_LASTING_VOTES = """
ALTER TABLE kept ADD COLUMN case_name TEXT;
ALTER TABLE kept ADD COLUMN fingerprint TEXT;
ALTER TABLE kept ADD COLUMN moves TEXT;
ALTER TABLE case_settings ADD COLUMN file TEXT;
ALTER TABLE case_settings ADD COLUMN added REAL;
-- For the cases that are not the visitor's own.
CREATE TABLE left_levers (
    visitor TEXT NOT NULL REFERENCES visitors ON DELETE CASCADE, fingerprint TEXT NOT NULL, settings TEXT NOT NULL,
    PRIMARY KEY (visitor, fingerprint)
);
CREATE TABLE lasting_entries (
    id TEXT PRIMARY KEY, code TEXT NOT NULL, number INTEGER NOT NULL,
    visitor TEXT REFERENCES visitors ON DELETE SET NULL,
    name TEXT NOT NULL, moves TEXT NOT NULL, figures TEXT, flows TEXT,
    UNIQUE (code, visitor, number), FOREIGN KEY (code, number) REFERENCES rounds ON DELETE CASCADE
);
INSERT INTO lasting_entries SELECT * FROM entries ORDER BY rowid;
CREATE TABLE lasting_votes (
    code TEXT NOT NULL, number INTEGER NOT NULL, visitor TEXT REFERENCES visitors ON DELETE SET NULL,
    entry TEXT NOT NULL REFERENCES entries ON DELETE CASCADE,
    UNIQUE (code, visitor, number)
);
INSERT INTO lasting_votes SELECT * FROM votes ORDER BY rowid;
DROP TABLE votes;
DROP TABLE entries;
ALTER TABLE lasting_entries RENAME TO entries;
ALTER TABLE lasting_votes RENAME TO votes;
CREATE INDEX votes_by_entry ON votes (entry)
"""

STEPS = (_VISITORS_WORK, _ROOMS_AND_RESULTS, _ORIGINS_AND_LASTING_VOTES)
