"""Results of an SDF job."""
