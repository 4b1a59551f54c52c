"""The paper's statements, checked on the step records of one run."""
