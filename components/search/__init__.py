"""The templates, and the parts that they have for every encoding."""
