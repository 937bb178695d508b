"""The sampling algorithms, each written once for any model that fills in `interface`."""
