"""What analysis gives back. These models are the public JSON: add fields, but never rename or remove one."""
