"""Metapopulations whose rates depend on how long a patch has been occupied."""
