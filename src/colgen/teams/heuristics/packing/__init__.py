"""The search behind auto: it packs jobs under given deadlines, by ruin and recreate."""
