"""The questions that users ask, each answered by running the model or by applying its law."""
