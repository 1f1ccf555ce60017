//! The room that a flow leaves in a table.

use portflow_number::scaled::{Units, Weight};
use smallvec::SmallVec;

/// For each set of a table's bits, how much more can enter through them.
#[derive(Debug, Clone)]
pub(super) struct Slack<W> {
    room: Vec<W>,
    /// For each bit, the smallest set with it that has no room.
    closures: SmallVec<[usize; 8]>,
}

impl<W: Weight> Slack<W> {
    /// The room around a flow that is near zero, and what that flow sends in through each bit.
    pub(super) fn new(mut cuts: Vec<W>, units: &Units<W>) -> (Self, Vec<W>) {
        make_finite(&mut cuts, units);
        let all = cuts.len() - 1;
        let mut inflows = Vec::new();
        // Values for some bits extend to all exactly when they meet the types of their own sets.
        // The last bit takes the balance.
        let last = cuts.len() / 2;
        for bit in (1..cuts.len().ilog2()).map(|bit| 1_usize << (bit - 1)) {
            let inflow = (bit..2 * bit).fold(W::ZERO, |inflow, set| {
                inflow.least(&cuts[set]).greatest(&cuts[all ^ set].negated())
            });
            shift(&mut cuts, bit, last, &inflow);
            inflows.push(inflow);
        }
        inflows.push(inflows.iter().fold(W::ZERO, |sum, inflow| sum.minus(inflow)));
        let mut slack = Self { room: cuts, closures: SmallVec::new() };
        slack.close();
        (slack, inflows)
    }

    fn close(&mut self) {
        self.closures = SmallVec::from_elem(usize::MAX, self.room.len().ilog2() as usize);
        for set in (1..self.room.len()).filter(|&set| self.room[set] == W::ZERO) {
            for (bit, closure) in self.closures.iter_mut().enumerate() {
                *closure &= if set >> bit & 1 == 1 { set } else { usize::MAX };
            }
        }
    }

    /// Whether more can enter through one bit and leave through another.
    #[inline]
    pub(super) fn passes(&self, from: usize, to: usize) -> bool {
        self.closures[from] >> to & 1 == 1
    }

    /// Passes all that it can, up to `most`, and gives the amount.
    pub(super) fn pass(&mut self, from: usize, to: usize, most: &W) -> W {
        let (from, to) = (1 << from, 1 << to);
        let amount = without(self.room.len(), from | to)
            .fold(most.clone(), |least, set| least.least(&self.room[set | from]));
        shift(&mut self.room, from, to, &amount);
        self.close();
        amount
    }

    pub(super) fn mirror(&mut self) {
        self.room.reverse();
        self.close();
    }
}

/// The sets below `sets` that have none of `bits`.
fn without(sets: usize, bits: usize) -> impl Iterator<Item = usize> {
    let next = move |set: &usize| Some(((set | bits) + 1) & !bits).filter(|&next| next < sets);
    std::iter::successors(Some(0), next)
}

/// Accounts for `amount` more entering through the bit `from` and leaving through the bit `to`.
fn shift<W: Weight>(room: &mut [W], from: usize, to: usize, amount: &W) {
    for set in without(room.len(), from | to) {
        room[set | from] = room[set | from].minus(amount);
        room[set | to] = room[set | to].plus(amount);
    }
}

/// Lets at most the ceiling through each bit. Unlike clamping each entry, that keeps a table submodular.
fn make_finite<W: Weight>(cuts: &mut [W], units: &Units<W>) {
    if cuts.iter().all(|cut| cut <= units.limit()) {
        return;
    }
    let bits = cuts.len().ilog2();
    let far = (0..bits).fold(units.ceiling().clone(), |sum, _| sum.plus(units.ceiling()));
    cuts.iter_mut().filter(|cut| **cut > *units.limit()).for_each(|cut| *cut = far.clone());
    for bit in (0..bits).map(|bit| 1 << bit) {
        for set in 0..cuts.len() {
            cuts[set] = cuts[set].least(&cuts[set ^ bit].plus(units.ceiling()));
        }
    }
}
