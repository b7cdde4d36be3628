"""Examples, icons, help pages and templates, read through `importlib.resources`."""
