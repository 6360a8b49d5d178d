# The paper has no parameters.
