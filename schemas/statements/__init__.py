"""Statements of cards and bank accounts, as banks export them."""
