"""Users' own problems and components, from their files."""
