"""The paper's three levels of information exchange (§4.3), and a random floor."""
