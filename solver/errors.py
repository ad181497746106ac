"""What the mechanics raise."""


class ModelError(ValueError):
    """A model that cannot be analysed. The message names the part at fault."""
