"""The data and the fitted weights behind a receipt's date, merchant and country."""
