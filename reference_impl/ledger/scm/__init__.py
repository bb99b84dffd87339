"""History from svn and GitLab, and the patches that go with it."""
