"""Lays a report out as PDF, HTML or XLSX, and the dialog that previews it."""
