"""Choices in a grid, such as a roster or a timetable. The operators of choices serve it too."""
