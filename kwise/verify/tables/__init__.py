"""What the verifiers of tables share: loading, the searches over column sets, and sampling."""
