"""What every problem shares: the contract of an application, options, results, the run and its clock, precision."""
