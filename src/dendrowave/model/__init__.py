"""The parameters and trees of the model."""
