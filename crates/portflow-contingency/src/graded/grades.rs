//! A value for each number of losses.

use portflow_number::scaled::{Units, Weight};
use smallvec::{SmallVec, smallvec};

/// What the owner calls each thing that is lost.
pub type Lost = SmallVec<[u32; 4]>;

/// A value, and losses that bring it that low.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Grade<T> {
    /// The value.
    pub value: T,
    /// The losses. Each of them is needed.
    pub lost: Lost,
}

/// The least that a capacity or a cut can be with no loss, with up to one, and so on. The last holds for any more.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Grades<T>(SmallVec<[Grade<T>; 2]>);

impl<T: Clone + Ord> Grades<T> {
    /// A value that no loss lowers, until [`lower`](Self::lower) says so.
    pub fn fixed(value: T) -> Self {
        Self(smallvec![Grade { value, lost: Lost::new() }])
    }

    /// Says that `losses` losses bring it to `value`, which counts only if that is a fall. Calls must come in order.
    pub fn lower(&mut self, losses: usize, value: T, lost: impl FnOnce() -> Lost) {
        let last = self.at(usize::MAX);
        if value < last.value {
            let last = last.clone();
            self.0.resize(losses, last);
            self.0.push(Grade { value, lost: lost() });
        }
    }

    /// The least with up to this many losses.
    #[inline]
    pub fn at(&self, losses: usize) -> &Grade<T> {
        &self.0[losses.min(self.depth())]
    }

    /// The number of losses after which it falls no further.
    #[inline]
    pub fn depth(&self) -> usize {
        self.0.len() - 1
    }

    /// The values, up to the last that is a fall.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &T> + Clone {
        self.0.iter().map(|grade| &grade.value)
    }

    /// The same up to `most` losses, with other values and other names for what is lost.
    pub fn map<U: Clone + Ord>(
        &self,
        most: usize,
        value: impl Fn(&T) -> U,
        lost: impl Fn(&Lost) -> Lost,
    ) -> Grades<U> {
        let mut mapped = Grades::fixed(value(&self.0[0].value));
        for losses in 1..=most.min(self.depth()) {
            let grade = &self.0[losses];
            mapped.lower(losses, value(&grade.value), || lost(&grade.lost));
        }
        mapped
    }

    /// The lesser of two at each number of losses, as of two edges in series.
    pub(super) fn least(&self, other: &Self) -> Self {
        let at = |losses| std::cmp::min_by_key(self.at(losses), other.at(losses), |it| &it.value);
        let mut least = Self::fixed(at(0).value.clone());
        for losses in 1..=self.depth().max(other.depth()) {
            least.lower(losses, at(losses).value.clone(), || at(losses).lost.clone());
        }
        least
    }

    /// Whether it is at least `other` at every number of losses up to `most`.
    pub fn covers(&self, other: &Self, most: usize) -> bool {
        let deepest = most.min(self.depth().max(other.depth()));
        (0..=deepest).all(|losses| self.at(losses).value >= other.at(losses).value)
    }
}

impl<W: Weight> Grades<W> {
    /// The sum of two that share up to `most` losses in the worst way, as of two edges side by side.
    pub(super) fn plus(&self, other: &Self, most: usize, units: &Units<W>) -> Self {
        let sum = |own: usize, others: usize| {
            saturated(self.at(own).value.plus(&other.at(others).value), units)
        };
        let mut total = Self::fixed(sum(0, 0));
        for losses in 1..=most.min(self.depth() + other.depth()) {
            let shares = losses.saturating_sub(other.depth())..=losses.min(self.depth());
            let worst = shares.map(|own| (sum(own, losses - own), own)).min();
            let (value, own) = worst.expect("the two have that many grades");
            let lost = [self.at(own), other.at(losses - own)].map(|it| &it.lost);
            total.lower(losses, value, || lost.into_iter().flatten().copied().collect());
        }
        total
    }

    /// Whether it is zero whatever is lost.
    pub(super) fn is_closed(&self) -> bool {
        self.values().all(|value| *value == W::ZERO)
    }
}

/// Gives every infinite sum one value, so that no loss seems to lower it.
#[inline]
pub(super) fn saturated<W: Weight>(sum: W, units: &Units<W>) -> W {
    if sum >= *units.limit() { units.ceiling().clone() } else { sum }
}
