"""The blocking job shop: a job holds its machine until the next one takes it."""
