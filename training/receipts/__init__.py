"""Fit the networks that weigh a receipt's amounts, on generated text and on real pages."""
