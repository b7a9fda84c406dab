"""The VPA engine: arrays in, frozen results out."""
