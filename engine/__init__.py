"""Refugia's models, without a window.

`engine.api` is the whole public Python interface. Every other module is internal and may change.
"""
