"""Training on a workspace's own paper: `slipread train` and `slipread tune`."""
