"""What all jobs of the workflow share: logging, receipts, and fingerprints of their code."""
