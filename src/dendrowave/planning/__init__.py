"""From a config to jobs, with their costs and fingerprints."""
