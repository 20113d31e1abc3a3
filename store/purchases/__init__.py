"""Receipts as purchases: each counts once, however many copies of it have come."""
