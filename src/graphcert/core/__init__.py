"""What every family shares: graphs, exact numbers, results, errors and deadlines."""
