"""A proven lower bound on the cost of every plan, after section 4 of Boussier et al., whatever is outsourced."""
