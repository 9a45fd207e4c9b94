"""The objects that constructions return and verifiers measure."""
