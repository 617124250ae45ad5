"""What the modifiers and compositors share: from DataArrays to plain arrays and back, lazily."""
