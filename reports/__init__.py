"""Comparisons, significance, plots and the HTML report."""
