"""Reading text as people save it, atomic writes, and the input error."""
