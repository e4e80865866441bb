"""What every kind of problem shares: the contract of an application, options, results, the clock and precision."""
