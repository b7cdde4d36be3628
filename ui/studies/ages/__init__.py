"""The curve editor, and what else the two age studies share."""
