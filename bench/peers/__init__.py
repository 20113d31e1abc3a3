"""slipread beside Tesseract and RapidOCR, on the same pages in the same run."""
