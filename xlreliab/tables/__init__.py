"""Cells and files into typed tables."""
