-- Format 1 of the store of postings. Instants are ISO 8601 in UTC, and lists are JSON.

CREATE TABLE postings (
    posting_id INTEGER PRIMARY KEY,
    posted_at TEXT NOT NULL,
    posted_by TEXT NOT NULL,
    what TEXT NOT NULL,
    reason TEXT,
    based_on_run INTEGER NOT NULL,
    based_on_posting INTEGER NOT NULL,
    breaches TEXT
);

CREATE TABLE posting_hotels (
    posting_id INTEGER NOT NULL REFERENCES postings,
    hotel_id TEXT NOT NULL,
    days_posted INTEGER NOT NULL,
    days_refused INTEGER NOT NULL,
    PRIMARY KEY (hotel_id, posting_id)
);

CREATE TABLE posted_shifts (
    posting_id INTEGER NOT NULL REFERENCES postings,
    hotel_id TEXT NOT NULL,
    department TEXT NOT NULL,
    employee_id TEXT NOT NULL,
    date TEXT NOT NULL,
    role TEXT NOT NULL,
    shift TEXT,
    starts_at TEXT,
    ends_at TEXT,
    paid_hours REAL,
    home_hotel_id TEXT NOT NULL,
    home_department TEXT,
    agency TEXT,
    travel_hours REAL,
    charge TEXT,
    break_names TEXT,
    break_starts TEXT,
    break_ends TEXT,
    promised TEXT,
    absence TEXT,
    absent_from INTEGER,
    absent_until INTEGER
);

CREATE INDEX posted_shifts_by_home ON posted_shifts (home_hotel_id, date);

CREATE INDEX posted_shifts_by_host ON posted_shifts (hotel_id, date, home_hotel_id);

CREATE TABLE refused_days (
    posting_id INTEGER NOT NULL REFERENCES postings,
    hotel_id TEXT NOT NULL,
    department TEXT NOT NULL,
    employee_id TEXT NOT NULL,
    date TEXT NOT NULL,
    group_number INTEGER NOT NULL,
    circumstances TEXT NOT NULL,
    short_hours REAL NOT NULL
);

CREATE INDEX refused_days_by_hotel ON refused_days (hotel_id, date);

-- Days that someone has edited and not yet posted. A person's latest row for a day stands.
CREATE TABLE edited_days (
    edit_id INTEGER NOT NULL,
    edited_at TEXT NOT NULL,
    edited_by TEXT NOT NULL,
    hotel_id TEXT NOT NULL,
    employee_id TEXT NOT NULL,
    date TEXT NOT NULL,
    content TEXT,
    posted_then TEXT,
    PRIMARY KEY (hotel_id, date, employee_id, edit_id)
);
