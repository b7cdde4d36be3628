"""The window's side of a patch landscape."""
