"""Juveniles and adults that move through patchy habitat (Alqawasmeh 2017)."""
