"""Charts that compare the model with the official record and with published papers."""
