"""What the tests of objects and patches share."""
