//! Sharing a shortfall among the nodes in proportion to their demands, as far as the arcs allow.
//!
//! A group tries to even out its shares. Where a cut stops that, the two sides are groups of their own (Fujishige 1980).
//! The result is unique, so it does not depend on the flow that it starts from.

use portflow_maxflow::Residual;

/// A share is even if it is off by less than one part in two to this power of its group's shortfall.
const EVEN_BITS: u32 = 36;

/// `demands` are those of the starved nodes, and `unserved` is what each node lacks in the flow that `residual` holds.
pub(crate) fn share(
    mut residual: Residual<i128>,
    demands: Vec<(u32, i128)>,
    unserved: &mut [i128],
) -> Vec<(u32, i128)> {
    let (mut groups, mut shares) = (vec![demands], Vec::new());
    while let Some(group) = groups.pop() {
        let lacking: i128 = group.iter().map(|&(node, _)| unserved[node as usize]).sum();
        if group.len() > 1 && lacking > 0 {
            let ratio =
                lacking as f64 / group.iter().map(|&(_, demand)| demand as f64).sum::<f64>();
            let aims = || group.iter().map(|&(node, it)| (node, (ratio * it as f64) as i128));
            let mut balances: Vec<_> =
                aims().map(|(node, aim)| (node, aim - unserved[node as usize])).collect();
            residual.route(&mut balances);
            aims()
                .zip(&balances)
                .for_each(|((node, aim), it)| unserved[node as usize] = aim - it.1);
            let mut worse = balances.iter().filter(|it| -it.1 > lacking >> EVEN_BITS).peekable();
            if worse.peek().is_some() {
                let is_worse = residual.reaching(worse.map(|&(node, _)| node));
                let (worse, better): (Vec<_>, Vec<_>) =
                    group.iter().partition(|&&(node, _)| is_worse[node as usize]);
                if !better.is_empty() {
                    groups.extend([worse, better]);
                    continue;
                }
            }
        }
        let own = group.iter().map(|&(node, _)| (node, unserved[node as usize]));
        shares.extend(own.filter(|&(_, share)| share > 0));
    }
    shares
}
