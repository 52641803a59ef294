"""What an environment shows. Matplotlib is imported only when a picture is asked for."""
