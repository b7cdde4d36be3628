"""Results as plain data that the window, the reports and the command line all show alike."""
