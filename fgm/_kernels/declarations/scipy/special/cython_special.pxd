# What the kernels use of SciPy's Cython API. Declared here, the build need not install SciPy.
# Cython checks each signature against the installed SciPy when a kernel is imported.
cpdef double gammainc(double a, double x) noexcept nogil
cpdef double gammaincc(double a, double x) noexcept nogil
cpdef double ndtri(double p) noexcept nogil
