"""Checks a grammar against the components, and translates it for irace."""
