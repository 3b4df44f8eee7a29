"""The verifier proper. It reads no file and prints nothing."""
