"""Messages and schemas as text for people: trees, YAML, explanations and templates."""
