"""The window around every kind of study."""
