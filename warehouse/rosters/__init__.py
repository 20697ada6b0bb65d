"""What people have posted and refused. It is theirs, so it has a file of its own that no run replaces."""
