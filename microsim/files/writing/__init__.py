"""Write results so that a failure never leaves them half written or destroys a user's files."""
