"""Training on a GPU, in PyTorch. It takes the same recipes, and its checkpoints export alike."""
