"""Guided lessons: what to read, what to try, and how to tell that it is done."""
