"""The manual and the lessons, inside the program."""
