"""Short checkers for saved witnesses, in plain Python. They share no code with the verifiers."""
