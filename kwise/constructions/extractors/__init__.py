"""Seeded extractors: linear hash families that run on long inputs."""
