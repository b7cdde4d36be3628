"""The view of reserves on a map."""
