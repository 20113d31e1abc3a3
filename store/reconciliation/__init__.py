"""Entries against tickets. Worked out afresh from the ledger each time, so order never matters."""
