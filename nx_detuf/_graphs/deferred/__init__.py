"""A *deferred* graph: it has NetworkX's own class, but keeps columns until its dicts are needed.

Start at `graphs`, which makes one, and at `answers`, which runs our algorithms on it. The package
also offers `sources` for frames and matrices, and `edge_lines` for files. It imports nothing
itself, since a small graph needs no NumPy.

Its parts
---------
- The graph's `Deferral` holds the data. New edges and nodes go to a *log* of Python objects. From
  time to time the log is *flushed*: its rows are numbered, and move to a table of columns.
- *Proxies* take the places of the graph's `_node`, `_adj` and `_pred`. They know its nodes.
- *Overrides* are methods such as `add_edge` that are set on the graph itself, and so hide those of
  its class. They write to the log, or answer from the table.
- A `Namespace` takes the place of its `__dict__`, to notice whoever reads or changes that.

The first use that none of these can answer *fills* the graph. That builds NetworkX's dicts, drops
the columns, and removes all the parts above. So the data never exists in two forms that may differ.
For many small copies, the dicts may be built early. They are then *private*: nothing changes them
or hands them out until the graph is filled.

Its life
--------
`Deferral.state` is one of these::

                  __init__ ends          a step begins
       OPENING -----------------> IDLE -----------------> BUSY
          |                      |   ^ <-----------------  |
          |               fill() |   |    the step ends    | fill()
          | fill()               v   | the fill fails      v
          +-------------------> FILLING ------------> CONTENDED
                                   |        fill()         |
                                   +-------> FILLED <------+

- OPENING: the graph is being constructed, and its proxies are not all in place. Unpickling never
  gets further, and so fills the empty graph. A fill that fails here comes back here.
- IDLE: anyone may use the log.
- BUSY: a step that can run Python code is using the log, such as a flush or the look-up of a node.
  Another thread waits for a flush to end. Whoever else needs the log, such as a signal handler,
  fills the graph instead, and that reads nothing which a step changes.
- FILLING: one caller is building the dicts. If that fails, as on Ctrl-C, nothing has changed.
- CONTENDED: a fill has overlapped with a step, or with another fill. Neither can tell when the
  other ends, so the log takes no more rows, and every later use tries to fill.
- FILLED: the graph is an ordinary one, for good. Proxies that someone kept forward to its dicts.

Under a priority, every new graph of the process comes through here. So what each of them runs is
compiled, loop or not: making it, adding to it, looking a node up, and putting its dicts in place.
"""
