"""Tables of the smallest proved objects: building, writing and re-checking them."""
