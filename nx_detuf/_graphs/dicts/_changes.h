/* Notice that a dict has changed, without leaving anything in the graph that holds it.
 *
 * From 3.12 on, CPython calls a watcher for each change to a watched dict. Ours only counts, so any
 * change to any dict that was ever watched counts for all. Python 3.11 has no watchers, but it
 * stamps each dict with the count of all changes at its own latest one.
 */
#ifndef DETUF_CHANGES_H
#define DETUF_CHANGES_H

#include <Python.h>

#if PY_VERSION_HEX >= 0x030C0000

#define DETUF_STAMPS_EACH_DICT 0
static uint64_t detuf_changes = 0;
static int detuf_watcher = -1;

static int detuf_count(PyDict_WatchEvent event, PyObject *dict, PyObject *key, PyObject *value) {
    detuf_changes += event != PyDict_EVENT_DEALLOCATED;
    return 0;
}

static inline int detuf_watch(PyObject *dict) {
    if (detuf_watcher < 0 && (detuf_watcher = PyDict_AddWatcher(detuf_count)) < 0)
        return -1;
    return PyDict_Watch(detuf_watcher, dict);
}

static inline uint64_t detuf_stamp(PyObject *dict) { return detuf_changes; }

#else

#define DETUF_STAMPS_EACH_DICT 1
static inline int detuf_watch(PyObject *dict) { return 0; }
static inline uint64_t detuf_stamp(PyObject *dict) { return ((PyDictObject *)dict)->ma_version_tag; }

#endif
#endif
