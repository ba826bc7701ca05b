"""Trains Kindred's networks. See training/README.md."""
