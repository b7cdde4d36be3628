"""Importing planners' files, and exporting results to their GIS."""
