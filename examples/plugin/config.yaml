# Works once this folder is installed: pip install ./examples/plugin
backend:
  name: dpll
  positive_first: true
strategy: nearby
