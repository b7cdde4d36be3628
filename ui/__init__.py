"""The window and the reports. No mathematics."""
