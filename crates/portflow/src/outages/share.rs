//! Dividing the pairs of losses among machines.

/// One of several shares of the pairs of losses, so that machines can divide the work. The worst of all the shares' answers
/// are the worst of all. The default is the whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Share(pub(crate) [usize; 2]);

impl Share {
    /// The share `index` of `count`, counted from 0, or `None` unless `index` is below `count`.
    pub fn new(index: usize, count: usize) -> Option<Self> {
        (index < count).then_some(Self([index, count]))
    }
}

impl Default for Share {
    fn default() -> Self {
        Self([0, 1])
    }
}
