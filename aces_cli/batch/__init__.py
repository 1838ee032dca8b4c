"""Many files at once: finding frames, naming outputs, running jobs, and checking sequences."""
