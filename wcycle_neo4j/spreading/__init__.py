"""How far a group spreads: the models, and the simulator that runs them."""

PROTECTED = "protected"
