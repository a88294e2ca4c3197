from graphcert.core.kernel cimport Ints

cpdef void expand(Ints parent, Ints entered, Ints choice, int sets, int root) noexcept nogil
