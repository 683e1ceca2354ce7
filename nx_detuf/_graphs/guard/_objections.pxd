cdef extern from "Python.h":
    """
    #define detuf_version_of(cls) (((PyTypeObject *)(cls))->tp_version_tag)
    """
    # CPython gives a class a new version whenever it, or a base, changes. 0 means none as yet.
    unsigned int version_of "detuf_version_of"(object cls)


cpdef objection(str job, G=*)
