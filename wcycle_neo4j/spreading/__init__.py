"""The weighted SIR model (WSIR): how far a group spreads."""
