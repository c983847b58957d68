"""What each name refers to, and which bindings depend on which."""
