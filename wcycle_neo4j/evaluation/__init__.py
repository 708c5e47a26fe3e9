"""The paper's measures, as tables."""
