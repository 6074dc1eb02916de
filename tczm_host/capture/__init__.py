"""Reads a logic analyser's capture and judges it against a datasheet."""
