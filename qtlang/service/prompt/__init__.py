"""The service at the prompt: a session takes inputs, and an inquiry answers questions about what they define."""
