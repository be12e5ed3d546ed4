"""The relaxation operators, the loop that iterates them, and the sets that they leave unevaluated."""
