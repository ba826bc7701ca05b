"""Trains the network of the `photo` presets on simulated cameras."""
