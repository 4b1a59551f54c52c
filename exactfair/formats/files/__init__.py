"""Bytes to text or JSON, and text to a file."""
