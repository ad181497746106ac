"""Card images, records and the models that they describe."""
