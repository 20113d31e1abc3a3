"""Synthesis, training, calibration and export of the shipped model."""
