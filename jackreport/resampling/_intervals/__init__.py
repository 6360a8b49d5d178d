"""The interval methods, and the one rule that recommends among them."""
