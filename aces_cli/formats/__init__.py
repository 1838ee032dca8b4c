"""The text formats that users hand us: ASC CDLs, EDLs and spectral tables."""
