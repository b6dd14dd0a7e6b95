"""What each kind of job does: `run(inputs, outputs, **arguments)`."""
