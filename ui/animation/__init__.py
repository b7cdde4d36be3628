"""Plays a model's animation."""
