"""The compiled parts, apart from the rest so that editing that compiles nothing."""
