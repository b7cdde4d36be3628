"""What the views of a coast and of a map of reserves share."""
