"""Grammatical evolution. It knows no problem: it is handed a function that scores texts."""
