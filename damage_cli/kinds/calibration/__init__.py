"""CALIBRATE jobs: their printout, JSON, tables and plots."""
