//! One pass over a network that scales its bounds, and folds each arc at a terminal into its other end.

use portflow_graph::{ArcId, Network, NodeId};
use portflow_maxflow::Machine;
use portflow_number::scaled::Units;
use portflow_number::{Direction, Interval};

use super::Halt;
use crate::{Settings, Terminals};

/// Arcs are scaled this many at a time, in a loop of its own that keeps its variables in registers.
const BATCH: usize = 1 << 10;

/// A machine integer. Capacities are clamped to its ceiling, which leaves every cut below the ceiling exact.
pub(super) trait Word: Machine {
    /// Three of these can be added.
    const CEILING: Self;
    /// The most that all sources together may offer.
    const MOST_OFFERED: i64;

    /// An amount that is not negative.
    fn clamped(amount: i64) -> Self;
}

impl Word for i32 {
    const CEILING: Self = 1 << 29;
    const MOST_OFFERED: i64 = 1 << 30;

    #[inline(always)]
    fn clamped(amount: i64) -> Self {
        amount.min(Self::CEILING.into()) as Self
    }
}

impl Word for i64 {
    /// Below where [`Units`] clamps.
    const CEILING: Self = 1 << 54;
    const MOST_OFFERED: i64 = 1 << 62;

    #[inline(always)]
    fn clamped(amount: i64) -> Self {
        amount.min(Self::CEILING)
    }
}

const INNER: u8 = 0;
const SOURCE: u8 = 1;
const SINK: u8 = 2;

/// What the arcs at the terminals come to.
pub(super) struct Balances<W> {
    /// What the source can give each node, less what the sink can take from it.
    pub(super) of_node: Vec<W>,
    /// The flow that passes at most one node.
    pub(super) direct: i64,
}

impl<W: Word> Balances<W> {
    /// Adds an arc from the source to `node`, or with a negative `amount` one from `node` to the sink.
    #[inline(always)]
    fn add(&mut self, node: usize, amount: W) {
        let (before, change): (i64, i64) = (self.of_node[node].into(), amount.into());
        let cancelled = (before.abs() + change.abs() - (before + change).abs()) / 2;
        self.direct = self.direct.saturating_add(cancelled);
        self.of_node[node] =
            self.of_node[node].plus(&amount).clamp(W::CEILING.negated(), W::CEILING);
    }

    #[inline(always)]
    fn add_arc(&mut self, [from, to]: [usize; 2], roles: [u8; 2], capacity: W) {
        match roles {
            [SOURCE, INNER] => self.add(to, capacity),
            [INNER, SINK] => self.add(from, capacity.negated()),
            [SOURCE, SINK] => self.direct = self.direct.saturating_add(capacity.into()),
            _ => {}
        }
    }
}

/// A port or a supply.
pub(super) struct Opening<'a> {
    node: NodeId,
    terminal: u32,
    pub(super) bounds: &'a Interval,
    /// Whether a positive flow leaves the network.
    is_outward: bool,
}

impl<'a> Opening<'a> {
    pub(super) fn all(network: &'a Network, grouping: &Terminals) -> Vec<Self> {
        let ports = network.ports().zip(&grouping.of_port).map(|(port, &terminal)| {
            let is_outward = port.direction() == Direction::Out;
            Self { node: port.node(), terminal, bounds: port.arc().bounds(), is_outward }
        });
        let terminal = grouping.ground;
        let supply = |(node, bounds)| Self { node, terminal, bounds, is_outward: false };
        ports.chain(network.supplies().map(supply)).collect()
    }

    /// The bound that limits a flow from the terminal `source` to the other, but for its sign.
    fn limit(&self, source: u32) -> &'a portflow_number::Amount {
        let is_backward = (self.terminal == source) == self.is_outward;
        if is_backward { self.bounds.lower() } else { self.bounds.upper() }
    }

    /// Whether any of `openings` lets flow in from the terminal `source`, and any lets it out to the other.
    pub(super) fn let_through(openings: &[Self], source: u32) -> bool {
        [true, false].into_iter().all(|is_entry| {
            let mut own = openings.iter().filter(|it| (it.terminal == source) == is_entry);
            own.any(|opening| !opening.limit(source).is_zero())
        })
    }
}

/// A network, seen as a maximum-flow problem from one of its two terminals to the other.
pub(super) struct Arcs<'a> {
    pub(super) network: &'a Network,
    pub(super) settings: &'a Settings,
    openings: &'a [Opening<'a>],
    source: u32,
    /// A node behind an unbounded opening is as good as that terminal.
    roles: Vec<u8>,
}

impl<'a> Arcs<'a> {
    pub(super) fn new(
        settings: &'a Settings,
        network: &'a Network,
        openings: &'a [Opening<'a>],
        source: u32,
    ) -> Self {
        let mut roles = vec![INNER; network.node_count()];
        for opening in openings.iter().filter(|opening| !opening.limit(source).is_finite()) {
            roles[opening.node.index()] = if opening.terminal == source { SOURCE } else { SINK };
        }
        Self { network, settings, openings, source, roles }
    }

    /// How far apart in number the ends of an arc are, if it joins two inner nodes.
    pub(super) fn span(&self, arc: ArcId) -> Option<usize> {
        let arc = self.network.arc(arc);
        let [from, to] = [arc.from()?.index(), arc.to()?.index()];
        (self.roles[from] | self.roles[to] == INNER).then(|| from.abs_diff(to))
    }

    /// Shows `link` the ends of each arc that can carry flow between two inner nodes, and its capacities both ways.
    #[inline(always)]
    pub(super) fn scan<W: Word>(
        &self,
        units: &Units<i64>,
        mut link: impl FnMut(usize, usize, [W; 2]) -> Result<(), Halt>,
    ) -> Result<Balances<W>, Halt> {
        let (network, roles) = (self.network, &self.roles[..]);
        let mut balances = Balances { of_node: vec![W::ZERO; roles.len()], direct: 0 };
        let mut batch = [[W::ZERO; 2]; BATCH];
        for opening in self.openings {
            let (node, is_entry) = (opening.node.index(), opening.terminal == self.source);
            scale(std::slice::from_ref(opening.bounds), units, &mut batch)?;
            let ends = if is_entry { [SOURCE, roles[node]] } else { [roles[node], SINK] };
            balances.add_arc(
                [node; 2],
                ends,
                batch[0][usize::from(is_entry == opening.is_outward)],
            );
        }
        let (ends, bounds) = network.arc_columns();
        for (ends, bounds) in ends.chunks(BATCH).zip(bounds.chunks(BATCH)) {
            self.settings.check()?;
            scale(bounds, units, &mut batch)?;
            for (ends, &[forward, backward]) in ends.iter().zip(&batch) {
                let [from, to] = ends.map(NodeId::index);
                let (Some(&start), Some(&end)) = (roles.get(from), roles.get(to)) else { continue };
                if start | end != INNER {
                    balances.add_arc([from, to], [start, end], forward);
                    balances.add_arc([to, from], [end, start], backward);
                } else if from != to && forward.plus(&backward) > W::ZERO {
                    link(from, to, [forward, backward])?;
                }
            }
        }
        Ok(balances)
    }
}

/// Writes the capacities of each of `bounds`, forwards and backwards.
#[inline(never)]
fn scale<W: Word>(
    bounds: &[Interval],
    units: &Units<i64>,
    capacities: &mut [[W; 2]],
) -> Result<(), Halt> {
    let (weight, mut signs) = (units.unrounded(), 0);
    for (bounds, capacities) in bounds.iter().zip(capacities) {
        let (Some(upper), Some(lower)) = (weight(bounds.upper()), weight(bounds.lower())) else {
            return Err(Halt::Rounded);
        };
        let backward = lower.wrapping_neg();
        signs |= upper | backward;
        *capacities = [W::clamped(upper), W::clamped(backward)];
    }
    if signs < 0 { Err(Halt::Unsuited) } else { Ok(()) }
}
