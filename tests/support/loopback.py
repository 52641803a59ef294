"""Code that makes an interpreter log each host that it reaches for, and refuse all but 127.0.0.1."""

LOOPBACK_GUARD = """
import os, sys

def guard(event, arguments):
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        os.write(2, f"guard: reaching for {arguments[1][0]}\\n".encode())
        if arguments[1][0] != "127.0.0.1":
            raise PermissionError("tests stay on loopback")

sys.addaudithook(guard)
"""
