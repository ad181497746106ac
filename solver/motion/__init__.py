"""Ground motions: the model, response spectra, and artificial earthquakes."""
