"""Standard moves on an array of genes, priced by a given delta or else by full evaluation."""
