//! Disjoint sets of numbers.

/// Sets of the numbers below some count, which can be united. Each is known by its least member.
#[derive(Debug, Clone)]
pub struct DisjointSets {
    parents: Vec<u32>,
}

impl DisjointSets {
    /// Each number below `count` in a set of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// The least member of the set that holds `member`.
    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Unites the sets of two members, and tells whether they were apart.
    // Rem's union with splicing. It needs no ranks and seldom climbs to a root, so it misses the cache less often than
    // petgraph's `UnionFind`.
    #[inline]
    pub fn union(&mut self, first: u32, second: u32) -> bool {
        let (parents, mut first, mut second) = (&mut self.parents, first as usize, second as usize);
        while parents[first] != parents[second] {
            if parents[first] < parents[second] {
                (first, second) = (second, first);
            }
            let lower = parents[second];
            let above = std::mem::replace(&mut parents[first], lower) as usize;
            if above == first {
                return true;
            }
            first = above;
        }
        false
    }

    /// The number of each member's set, counted in the order of their least members, and how many sets there are.
    pub fn into_numbers(self) -> (Vec<u32>, usize) {
        // A parent comes before its children, so it has its number by the time that they ask.
        let (mut numbers, mut count) = (self.parents, 0);
        for member in 0..numbers.len() {
            let parent = std::mem::replace(&mut numbers[member], count) as usize;
            numbers[member] = numbers[parent];
            count += u32::from(parent == member);
        }
        (numbers, count as usize)
    }
}
