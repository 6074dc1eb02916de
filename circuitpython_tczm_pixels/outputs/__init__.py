"""Outputs make the wire. Each has open(), send(), wait() and close(): see docs/own-output.rst."""
