"""Channel files: the forms that a stream of bits or soft values is saved in."""
