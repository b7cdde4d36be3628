"""The occupancy-age study."""
