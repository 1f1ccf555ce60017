//! Ports gathered into disjoint groups.

use crate::PortSet;

/// A union-find forest over the positions of ports. Each group's leader is its first port.
pub(crate) struct Groups {
    parents: Vec<usize>,
}

impl Groups {
    /// Each port alone.
    pub(crate) fn new(ports: usize) -> Self {
        Self { parents: (0..ports).collect() }
    }

    pub(crate) fn leader(&mut self, mut port: usize) -> usize {
        while self.parents[port] != port {
            self.parents[port] = self.parents[self.parents[port]];
            port = self.parents[port];
        }
        port
    }

    /// Puts all of `ports` in one group.
    pub(crate) fn join(&mut self, ports: impl IntoIterator<Item = usize>) {
        let mut ports = ports.into_iter();
        let Some(mut leader) = ports.next().map(|first| self.leader(first)) else { return };
        for port in ports {
            let other = self.leader(port);
            self.parents[leader.max(other)] = leader.min(other);
            leader = leader.min(other);
        }
    }

    /// `ports`, divided by group.
    pub(crate) fn divide(&mut self, ports: impl Iterator<Item = usize>) -> Vec<PortSet> {
        let mut led: Vec<(usize, usize)> = ports.map(|port| (self.leader(port), port)).collect();
        led.sort_unstable();
        let groups = led.chunk_by(|a, b| a.0 == b.0);
        groups.map(|group| group.iter().map(|&(_, port)| port).collect()).collect()
    }

    /// The groups, in the order of their first ports.
    pub(crate) fn sets(&mut self) -> Vec<PortSet> {
        self.divide(0..self.parents.len())
    }
}
