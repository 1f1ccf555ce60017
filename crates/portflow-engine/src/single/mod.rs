//! One range, straight from the network, where no bound forces a flow and machine integers will do.
//!
//! A single solve is often quicker than surveying, scaling and copying a network, so all that is one pass here. The scale is
//! guessed from a sample, and the pass checks the guess.

mod arcs;
mod band;
mod folded;

use portflow_graph::{ArcId, Network};
use portflow_number::scaled::{Scale, Units};
use portflow_number::{Amount, Interval};

use crate::strategy::single::{WIDEST_BAND, folds, suits_band};
use crate::{Error, Settings, Terminals, least_flow};
use arcs::{Arcs, Opening, Word};

/// Enough arcs to see the usual decimal places and spans, and too few to cost anything.
const SAMPLES: usize = 47;
/// 32 bits are tried first if they hold a cut of this many typical arcs.
const TYPICAL_CUT: i64 = 4;
/// From this many arcs, the flows in the two directions are worth a thread each.
const BOTH_WAYS_AT_ONCE_FROM: usize = 1 << 12;

/// Why the short way gave no range.
pub(crate) enum Halt {
    /// A flow is forced, the cut is huge or infinite, or the engine rules it out.
    Unsuited,
    /// The scale was guessed wrong.
    Rounded,
    /// Max-flow solves are slow on this network.
    OutOfPatience,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// A maximum flow, in units.
#[derive(Clone, Copy)]
struct Value {
    weight: i64,
    is_by_flows: bool,
}

/// What the first of two terminals can send, and whether it took max-flow solves to tell.
pub(crate) fn range(
    settings: &Settings,
    network: &Network,
    grouping: &Terminals,
) -> Result<(Interval, bool), Halt> {
    settings.check()?;
    let openings = Opening::all(network, grouping);
    let is_open = [0, 1].map(|source| Opening::let_through(&openings, source));
    let is_forced = openings.iter().any(|opening| !least_flow(opening.bounds).is_zero());
    if !folds(settings) || is_open == [false; 2] || is_forced {
        return Err(Halt::Unsuited);
    }
    let all = || network.arcs().map(|arc| arc.bounds()).chain(network.supplies().map(|it| it.1));
    let is_mirrored = is_open == [true; 2] && all().all(|it| *it.upper() == -it.lower());
    let solve = |units: Units<i64>| {
        let most = |source: u32| {
            if !is_open[source as usize] || (is_mirrored && source == 1) {
                return Ok(Value { weight: 0, is_by_flows: false });
            }
            most(&Arcs::new(settings, network, &openings, source), &units)
        };
        let is_double = is_open == [true; 2] && !is_mirrored;
        let (sends, takes) = if is_double && network.arc_count() >= BOTH_WAYS_AT_ONCE_FROM {
            let (sends, takes) = rayon::join(|| most(0), || most(1));
            (sends?, takes?)
        } else {
            (most(0)?, most(1)?)
        };
        let takes = if is_mirrored { sends } else { takes };
        let [lower, upper] = [-takes.weight, sends.weight].map(|end| units.finite_amount(&end));
        let range = Interval::new(lower, upper).expect("zero is in the range");
        Ok((range, sends.is_by_flows || takes.is_by_flows))
    };
    let sampled = sample(network).map(|arc| network.arc(arc).bounds());
    match solve(units_of(sampled.chain(openings.iter().map(|opening| opening.bounds)))?) {
        Err(Halt::Rounded) => solve(units_of(all())?),
        done => done,
    }
}

fn sample(network: &Network) -> impl Iterator<Item = ArcId> {
    let arcs = network.arc_count();
    let count = SAMPLES.min(arcs);
    (0..count).map(move |index| ArcId::new((index as u64 * arcs as u64 / count as u64) as usize))
}

fn units_of<'a>(bounds: impl Iterator<Item = &'a Interval>) -> Result<Units<i64>, Halt> {
    let scale = Scale::of(bounds.flat_map(|bounds| [bounds.lower(), bounds.upper()]));
    Ok(scale.map_err(|_| Halt::Unsuited)?.saturating_units())
}

/// The maximum flow, on the narrowest integers that hold it.
fn most(arcs: &Arcs<'_>, units: &Units<i64>) -> Result<Value, Halt> {
    let uppers = sample(arcs.network).map(|arc| arcs.network.arc(arc).bounds().upper());
    let mut sizes: Vec<i64> =
        uppers.filter(|upper| Amount::is_finite(upper)).map(|upper| units.weight(upper)).collect();
    sizes.sort_unstable();
    let typical = sizes.get(sizes.len() / 2).map_or(0, |size| size.saturating_mul(TYPICAL_CUT));
    if typical < i32::CEILING.into()
        && let Some(value) = most_in::<i32>(arcs, units)?
    {
        return Ok(value);
    }
    (typical < i64::CEILING).then_some(()).ok_or(Halt::Unsuited)?;
    most_in::<i64>(arcs, units)?.ok_or(Halt::Unsuited)
}

/// The maximum flow, if it is below the ceiling.
fn most_in<W: Word>(arcs: &Arcs<'_>, units: &Units<i64>) -> Result<Option<Value>, Halt> {
    let spans = sample(arcs.network).filter_map(|arc| arcs.span(arc));
    let spans = spans.fold(0, |spans, span| spans | 1 << span.min(WIDEST_BAND + 1)) & !1;
    let swept = match suits_band(arcs.settings, arcs.network, spans) {
        true => band::least_cut::<W>(arcs, units, spans)?,
        false => None,
    };
    let value = match swept {
        Some(weight) => Value { weight, is_by_flows: false },
        None => folded::least_cut::<W>(arcs, units)?,
    };
    Ok(Some(value).filter(|value| value.weight < W::CEILING.into()))
}
