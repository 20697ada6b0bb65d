-- The bookkeeping tables. Those that hold results, studies and inputs follow from schemas/.
CREATE SCHEMA store;

-- One row. `definitions` is a digest of the tables and views that the file was last given.
CREATE TABLE store.format (version INTEGER NOT NULL, definitions VARCHAR);
INSERT INTO store.format VALUES (1, NULL);

-- One row each time the file is published: by a night, a scenario or a study.
CREATE TABLE store.publications (
    run_id INTEGER NOT NULL,
    scenario VARCHAR,
    published_at TIMESTAMPTZ NOT NULL,
    currency VARCHAR NOT NULL
);

-- One row per publication and currency, the portfolio's own included.
CREATE TABLE store.exchange_rates (
    run_id INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    rate DECIMAL(24, 12) NOT NULL
);

-- One row per publication and hotel then in the settings, with the runs that then stood for it.
CREATE TABLE store.members (
    run_id INTEGER NOT NULL,
    hotel_id VARCHAR NOT NULL,
    name VARCHAR,
    rooms INTEGER NOT NULL,
    timezone VARCHAR NOT NULL,
    currency VARCHAR NOT NULL,
    is_synthetic BOOLEAN NOT NULL,
    last_run_id INTEGER,
    good_run_id INTEGER
);

-- One row per night and hotel. An unchanged hotel shares the `result_id` of the run that solved it.
CREATE TABLE store.runs (
    run_id INTEGER NOT NULL,
    hotel_id VARCHAR NOT NULL,
    scenario VARCHAR,
    result_id INTEGER NOT NULL,
    status VARCHAR NOT NULL,
    error VARCHAR,
    is_unchanged BOOLEAN NOT NULL,
    has_detail BOOLEAN NOT NULL,
    as_of DATE NOT NULL,
    first_date DATE NOT NULL,
    last_date DATE NOT NULL,
    started_at TIMESTAMPTZ NOT NULL,
    finished_at TIMESTAMPTZ NOT NULL,
    currency VARCHAR NOT NULL,
    is_synthetic BOOLEAN NOT NULL,
    -- Kept here because the KPIs need it after the occupancy rows are gone.
    occupied_rooms DOUBLE,
    product_version VARCHAR NOT NULL,
    fingerprint VARCHAR,
    time_limit_seconds DOUBLE,
    settings_digest VARCHAR NOT NULL,
    input_hashes_digest VARCHAR
);

-- JSON texts, each stored once however many runs refer to it.
CREATE TABLE store.documents (digest VARCHAR NOT NULL, content VARCHAR NOT NULL);

-- One row per study table that a publication wrote for a hotel.
CREATE TABLE store.studies (
    run_id INTEGER NOT NULL,
    hotel_id VARCHAR NOT NULL,
    scenario VARCHAR,
    table_name VARCHAR NOT NULL,
    currency VARCHAR NOT NULL,
    is_synthetic BOOLEAN NOT NULL
);

-- One row per hotel and kind of input, with a digest of the rows that are stored.
CREATE TABLE store.loads (hotel_id VARCHAR NOT NULL, kind VARCHAR NOT NULL, digest VARCHAR NOT NULL);

CREATE TABLE store.data_issues (
    result_id INTEGER NOT NULL,
    severity VARCHAR NOT NULL,
    file VARCHAR,
    "row" INTEGER,
    "column" VARCHAR,
    value VARCHAR,
    problem VARCHAR NOT NULL,
    advice VARCHAR
);
