"""What a coast of reserves and a map of reserves share."""
