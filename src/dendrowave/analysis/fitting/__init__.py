"""Fitting the model to measured response curves."""
