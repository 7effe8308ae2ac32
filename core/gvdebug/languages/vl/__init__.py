"""Gradual verification with implicit dynamic frames."""
