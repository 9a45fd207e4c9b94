"""Binary fields, GF(2) matrices and polynomials, linear codes and Fourier analysis."""
