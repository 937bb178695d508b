"""What the explorers and lessons compute. It all comes from the samplers that race."""
