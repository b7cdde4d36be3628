"""The window's part of the study of patch size and spread."""
