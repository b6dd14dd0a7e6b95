"""The paper's checkable statements, each with a criterion set from its words."""
