"""Planners' files, in and out: tables, GIS layers, habitat rasters and Conefor networks."""
