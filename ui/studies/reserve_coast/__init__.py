"""The view of a coast of reserves."""
