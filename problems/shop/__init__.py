"""The job-shop family: classic, flexible, and the online printing shop."""
