"""What the verifiers of Boolean functions share."""
