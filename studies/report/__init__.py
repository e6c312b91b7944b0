"""The report of a study: what is found out about its winner, and the page that shows it."""
