CREATE TABLE meta (
    key TEXT PRIMARY KEY,
    value TEXT NOT NULL  -- JSON
);
CREATE TABLE instances (
    id INTEGER PRIMARY KEY,
    role TEXT NOT NULL,  -- train, validation or test
    name TEXT NOT NULL,
    size INTEGER NOT NULL,
    fingerprint TEXT NOT NULL
);
CREATE TABLE designs (
    id INTEGER PRIMARY KEY,
    text TEXT NOT NULL UNIQUE,
    origin TEXT NOT NULL,  -- random, seed, mutation, crossover, pruning, ablation or baseline
    mother INTEGER REFERENCES designs,
    father INTEGER REFERENCES designs,
    choices TEXT  -- JSON: the alternative taken at each rule, leftmost first
);
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    phase TEXT NOT NULL,  -- search, final, ablation or test
    design INTEGER NOT NULL REFERENCES designs,
    instance INTEGER NOT NULL REFERENCES instances,
    seed INTEGER NOT NULL,
    objective REAL,  -- NULL if it failed
    work REAL NOT NULL,
    seconds REAL NOT NULL,
    failure TEXT,
    UNIQUE (design, instance, seed)
);
CREATE TABLE elites (
    id INTEGER PRIMARY KEY,
    runs INTEGER NOT NULL,  -- the solver runs after which these were the best
    place INTEGER NOT NULL,  -- from 1
    design INTEGER NOT NULL REFERENCES designs,
    UNIQUE (runs, place)
);
