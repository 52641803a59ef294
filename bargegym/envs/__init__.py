"""The Gymnasium environments: thin shells round the simulator."""
