//! Ports gathered into disjoint groups.

use portflow_number::DisjointSets;
use smallvec::SmallVec;

use crate::PortSet;

/// The positions of ports, in groups. Each group's leader is its first port.
pub(crate) struct Groups {
    sets: DisjointSets,
    ports: usize,
}

impl Groups {
    /// Each port alone.
    pub(crate) fn new(ports: usize) -> Self {
        Self { sets: DisjointSets::new(ports), ports }
    }

    pub(crate) fn leader(&mut self, port: usize) -> usize {
        self.sets.find(port as u32) as usize
    }

    /// Puts all of `ports` in one group.
    pub(crate) fn join(&mut self, ports: impl IntoIterator<Item = usize>) {
        let mut ports = ports.into_iter();
        let Some(first) = ports.next() else { return };
        ports.for_each(|port| _ = self.sets.union(first as u32, port as u32));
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
        self.divide(0..self.ports)
    }
}

/// For each port, its group and its bit in that group's masks.
pub(crate) struct Partition {
    places: Vec<(usize, usize)>,
}

impl Partition {
    /// `groups` must hold each of the first ports once.
    pub(crate) fn new<'a>(groups: impl IntoIterator<Item = &'a PortSet, IntoIter: Clone>) -> Self {
        let groups = groups.into_iter();
        let mut places = vec![(0, 0); groups.clone().map(PortSet::len).sum()];
        for (group, set) in groups.enumerate() {
            set.iter().enumerate().for_each(|(bit, port)| places[port] = (group, bit));
        }
        Self { places }
    }

    pub(crate) fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        self.places.iter().copied()
    }

    /// The groups that `set` meets, each with the mask of what it holds there.
    pub(crate) fn masks(&self, set: &PortSet) -> impl Iterator<Item = (usize, usize)> + use<> {
        let places = set.iter().map(|port| self.places[port]);
        let mut masks: SmallVec<[(usize, usize); 24]> =
            places.map(|(group, bit)| (group, 1 << bit)).collect();
        masks.sort_unstable();
        masks.dedup_by(|later, first| {
            let is_same = later.0 == first.0;
            first.1 |= if is_same { later.1 } else { 0 };
            is_same
        });
        masks.into_iter()
    }
}
