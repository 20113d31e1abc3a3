"""Simulated print: fonts, printers, paper, and whole slips."""
