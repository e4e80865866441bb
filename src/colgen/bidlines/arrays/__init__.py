"""An instance as the arrays and costs that search and pricing work on."""
