"""The layout of the public SVPP instances: reading, writing and generating them."""
