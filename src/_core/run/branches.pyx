"""Prunes the labels of a foremost search to the tree that serves some targets."""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate, zeroed
from journeys._core.base.types cimport NONE, ROOT, Label
from journeys._core.run.legend cimport Legend, pause
from journeys._core.run.records cimport Branch


def prune_tree(
    const Label[::1] labels,
    const int32_t[::1] best,
    const int32_t[::1] owner,
    const int32_t[::1] targets,
    int64_t start,
    Legend legend,
):
    """The bytes of the branches, each after its parent. Every target must have a label.

    `best` and `owner` cover all the nodes of the index, the copies of volatile nodes included.
    """
    cdef Py_ssize_t position, node, count = 0
    cdef int32_t label
    cdef Branch branch
    cdef int64_t* arrival = NULL
    cdef int32_t* place = NULL  # By label: 0 if it is unused, and else 1 more than its branch.
    cdef int32_t* ending = NULL
    cdef Branch* branches = NULL
    try:
        with nogil:
            arrival = <int64_t*> allocate(labels.shape[0], sizeof(int64_t))
            place = <int32_t*> zeroed(labels.shape[0], sizeof(int32_t))
            ending = <int32_t*> allocate(best.shape[0], sizeof(int32_t))
            branches = <Branch*> allocate(labels.shape[0], sizeof(Branch))
            arrival[ROOT] = start
            for position in range(1, labels.shape[0]):
                arrival[position] = labels[position].delay + max(
                    arrival[labels[position].parent] + pause(legend, &labels[0], position),
                    labels[position].first & ~(<int64_t> 1),
                )
            # A volatile target is served by the copy that may pass the message on, not twice.
            for node in range(best.shape[0]):
                label = ending[node] = best[node]
                if label > ROOT and best[owner[node]] > ROOT:
                    if arrival[label] == arrival[best[owner[node]]]:
                        ending[owner[node]] = label
            for position in range(targets.shape[0]):
                label = ending[targets[position]]
                while label > ROOT and not place[label]:
                    place[label] = 1
                    label = labels[label].parent
            for position in range(1, labels.shape[0]):
                if place[position]:
                    branch.departure = arrival[position] - labels[position].delay
                    branch.arrival = arrival[position]
                    branch.node = owner[labels[position].node]
                    label = labels[position].parent
                    branch.parent = NONE if label == ROOT else place[label] - 1
                    branches[count] = branch
                    count += 1
                    place[position] = count
        return (<char*> branches)[:count * sizeof(Branch)]
    finally:
        free(arrival)
        free(place)
        free(ending)
        free(branches)
