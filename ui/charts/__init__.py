"""Draws a `Chart`: on screen, in reports and to image files."""
