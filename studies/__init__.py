"""One design run: its settings, phases, store and verdict."""
