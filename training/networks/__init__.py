"""The shipped networks: their architectures, batches, training, calibration and export."""
