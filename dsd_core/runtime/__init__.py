"""All that the three interpreters share: values, states and primitive operators."""
