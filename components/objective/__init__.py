"""A model whose cost comes from a given objective, which may be maximised or constrained."""
