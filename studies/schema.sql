CREATE TABLE IF NOT EXISTS meta (
    key TEXT PRIMARY KEY,
    value TEXT NOT NULL  -- JSON
);
CREATE TABLE epochs (  -- the stretches of a study, each made by one code
    id INTEGER PRIMARY KEY,
    version TEXT,
    code TEXT,  -- its fingerprint; NULL if format 1 did not record it
    earlier_runs INTEGER NOT NULL,  -- those of earlier epochs that count against the budget
    elites TEXT NOT NULL,  -- JSON: the designs that it went on from
    retried TEXT NOT NULL,  -- JSON: the designs whose earlier failures it did not trust
    ending TEXT  -- JSON: the table meta, as it was when the next epoch began
);
CREATE TABLE IF NOT EXISTS instances (
    id INTEGER PRIMARY KEY,
    role TEXT NOT NULL,  -- train, validation or test
    name TEXT NOT NULL,
    size INTEGER NOT NULL,
    fingerprint TEXT NOT NULL
);
CREATE TABLE IF NOT EXISTS designs (
    id INTEGER PRIMARY KEY,
    text TEXT NOT NULL UNIQUE,
    origin TEXT NOT NULL,  -- random, seed, mutation, crossover, tuning, pruning, polishing, ablation or baseline
    mother INTEGER REFERENCES designs,
    father INTEGER REFERENCES designs,
    choices TEXT  -- JSON: the alternative taken at each rule, leftmost first
);
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    phase TEXT NOT NULL,  -- search, final, ablation, test or factor
    design INTEGER NOT NULL REFERENCES designs,
    instance INTEGER NOT NULL REFERENCES instances,
    seed INTEGER NOT NULL,
    objective REAL,  -- NULL if it failed
    work REAL NOT NULL,
    seconds REAL NOT NULL,
    failure TEXT,
    epoch INTEGER NOT NULL REFERENCES epochs,
    share REAL NOT NULL,  -- its budget, as a multiple of the study's work
    UNIQUE (epoch, design, instance, seed, share)
);
CREATE TABLE elites (
    id INTEGER PRIMARY KEY,
    runs INTEGER NOT NULL,  -- the solver runs after which these were the best
    place INTEGER NOT NULL,  -- from 1
    design INTEGER NOT NULL REFERENCES designs,
    epoch INTEGER NOT NULL REFERENCES epochs,
    UNIQUE (epoch, runs, place)
);
