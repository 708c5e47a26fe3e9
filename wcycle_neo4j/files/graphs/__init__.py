"""Formats that declare their nodes: Matrix Market, Pajek, GML, GraphML and GEXF.

NetworkX reads most of them, but it reorders edges, refuses or overwrites repeats, and names no line for a fault.
"""
