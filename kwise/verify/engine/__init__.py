"""What every verifier shares: findings, budgets, splittable searches, checkpoints and statistics."""
