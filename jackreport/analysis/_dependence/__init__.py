"""An estimate from rows that are ordered or grouped, by each way of allowing for that."""
