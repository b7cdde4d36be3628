"""The disperser-pool study."""
