"""Measures mcxcheck and the plugin against tshark. scripts/benchmark runs it."""
