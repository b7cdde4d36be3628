"""The pages that every study gets: Compare, Sweep and Uncertainty."""
