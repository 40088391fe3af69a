"""Delays that vary with the clock (Orda and Rom)."""
