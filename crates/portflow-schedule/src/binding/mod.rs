//! Binding schedules: the order in which the paper reassembles a network, arc by arc.
