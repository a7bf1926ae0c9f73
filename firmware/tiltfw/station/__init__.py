"""One board with its parts: what it sees, what it is told, and what it does about them."""
