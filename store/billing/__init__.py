"""What is billed, and its hand-over to invoicing in numbered batches."""
