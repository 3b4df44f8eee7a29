"""All that the reader of a certificate must trust, beside the readers of files. It has no solver and no plugin."""
