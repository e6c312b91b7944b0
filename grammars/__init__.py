"""BNF grammars and named designs: the shipped files, their parser and their analysis."""
