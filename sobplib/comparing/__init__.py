"""Measurements beside the theory."""
