//! Sending flow along half-edges, by moving their room.

use portflow_number::scaled::Weight;

/// Sends along `path` as much as it and its two ends allow, which may be nothing.
#[inline]
pub(crate) fn augment<W: Weight>(
    room: &mut [W],
    path: &[u32],
    balances: &mut [(u32, W)],
    [source, sink]: [usize; 2],
) -> W {
    let mut amount = balances[source].1.least(&balances[sink].1.negated());
    for &half in path {
        amount = amount.least(&room[half as usize]);
    }
    if amount > W::ZERO {
        for &half in path {
            push(room, half as usize, &amount);
        }
        balances[source].1 = balances[source].1.minus(&amount);
        balances[sink].1 = balances[sink].1.plus(&amount);
    }
    amount
}

#[inline(always)]
pub(crate) fn push<W: Weight>(room: &mut [W], half: usize, amount: &W) {
    debug_assert!(*amount <= room[half], "a push takes more than the room");
    room[half] = room[half].minus(amount);
    room[half ^ 1] = room[half ^ 1].plus(amount);
}

/// Turns every edge and every balance round, which makes sinks into sources.
pub(crate) fn mirror<W: Weight>(room: &mut [W], balances: &mut [(u32, W)]) {
    room.as_chunks_mut::<2>().0.iter_mut().for_each(|room| room.reverse());
    balances.iter_mut().for_each(|(_, balance)| *balance = balance.negated());
}
