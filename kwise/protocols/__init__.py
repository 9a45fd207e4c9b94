"""Authentication, key renewal, privacy amplification and BB84 post-processing."""
