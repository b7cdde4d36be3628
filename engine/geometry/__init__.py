"""Shapes on the study's plane, in km."""
