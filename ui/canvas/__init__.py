"""Drawing and editing on the canvas."""
