//! Bridges between shared memory, which the checker explores, and the old copies of real links.
