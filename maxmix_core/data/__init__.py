"""The gauge network, its geometry and its margins."""
