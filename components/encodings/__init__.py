"""One folder for each kind of solution, with its model and its operators."""
