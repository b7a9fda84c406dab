"""Stock and recruitment, reference points, projection and the ABC."""
