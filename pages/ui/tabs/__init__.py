"""The tabs below a model's answer. Each computes only when it is open."""
