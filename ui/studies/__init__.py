"""A view for each kind of study."""
