"""Tables, plots and conclusions. All of them derive from the record alone."""
