"""What works on any model: comparing scenarios, sweeps, uncertainty, and the content of reports."""
