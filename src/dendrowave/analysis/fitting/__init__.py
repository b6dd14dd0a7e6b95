"""Fitting the theories to measured response curves."""
