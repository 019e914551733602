"""How traffic is carried and captured must not change the result."""
