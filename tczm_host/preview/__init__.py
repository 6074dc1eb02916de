"""Runs a program with no hardware, and draws its strips."""
