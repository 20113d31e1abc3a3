"""Card statements, and the pairing of their payments with receipts."""
