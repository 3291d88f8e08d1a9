"""Sensitivity, confidence, simulation and groups, each written once for all models."""
