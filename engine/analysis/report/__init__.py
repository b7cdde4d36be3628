"""A report's content as plain data. `ui.report` lays it out as PDF, HTML or XLSX."""
