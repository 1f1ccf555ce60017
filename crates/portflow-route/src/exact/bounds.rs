//! The bound that tolls prove.

use portflow_number::Amount;

use crate::model::{Graph, Terms};
use crate::number::Number;
use crate::{Objective, Search};
use portflow_number::scaled::BigInt;

/// The decimal places of a square root in the bound on delay. It is rounded down, which keeps the bound true.
const ROOT_PLACES: u32 = 15;

/// `None` if the search is hurried.
pub(crate) fn bound(
    search: &Search,
    objective: Objective,
    graph: &Graph,
    terms: &Terms<Amount>,
    tolls: &[Amount],
) -> Option<Amount> {
    let row_room = |(row, capacity): (usize, &Amount)| {
        let prices = graph.lanes_of(row).map(|lane| tolls[lane].over(&terms.weights[lane]));
        prices.max().unwrap_or_default().times(capacity)
    };
    let rooms = terms.capacities.iter().enumerate().map(row_room).filter(Amount::is_positive);
    let mut lengths = tolls.to_vec();
    if objective != Objective::Utilisation {
        lengths.iter_mut().zip(&terms.costs).for_each(|(length, cost)| *length += cost);
    }
    let need = need(search, graph, terms, &lengths)?;
    Some(match objective {
        Objective::Utilisation => need.checked_div(&rooms.sum()).unwrap_or_default(),
        Objective::Throughput => {
            terms.amounts.iter().sum::<Amount>() - need + rooms.sum::<Amount>()
        }
        Objective::Cost | Objective::Hops => need - rooms.sum::<Amount>(),
        Objective::Delay => need - rooms.map(|room| conjugate(&room)).sum::<Amount>(),
    })
}

/// The sum of each trip's amount times its distance.
fn need(
    search: &Search,
    graph: &Graph,
    terms: &Terms<Amount>,
    lengths: &[Amount],
) -> Option<Amount> {
    // Whole numbers add far faster than fractions.
    let scale = common_denominator(lengths);
    let lengths: Vec<_> = lengths.iter().map(|length| length.times(&scale)).collect();
    let narrow: Option<Vec<i128>> =
        lengths.iter().map(|it| i64::try_from(whole(it)).ok().map(i128::from)).collect();
    let halt = || search.is_hurried();
    let distances = match narrow {
        Some(narrow) => graph.distances(&narrow, halt)?.into_iter().map(Amount::from).collect(),
        None => graph.distances(&lengths, halt)?,
    };
    Some(
        distances.iter().zip(&terms.amounts).map(|(it, amount)| it.times(amount)).sum::<Amount>()
            / scale,
    )
}

pub(crate) fn whole(amount: &Amount) -> BigInt {
    amount.to_ratio().unwrap_or_default().to_integer()
}

pub(crate) fn common_denominator(amounts: &[Amount]) -> Amount {
    amounts.iter().filter(|amount| !amount.is_zero()).fold(Amount::from(1), |scale, amount| {
        let scaled = amount.times(&scale).to_ratio().unwrap_or_default();
        scale.times(&scaled.denom().clone().into())
    })
}

/// The least whole numbers in the same proportions. A bound on utilisation does not depend on the scale.
pub(crate) fn in_lowest_terms(tolls: &[Amount]) -> Vec<Amount> {
    let largest = tolls.iter().max().filter(|it| it.is_positive()).cloned().unwrap_or(1.into());
    let shares: Vec<_> = tolls.iter().map(|toll| toll.over(&largest)).collect();
    let scale = common_denominator(&shares);
    shares.iter().map(|share| share.times(&scale)).collect()
}

/// At least the most that `room × share - share / (1 - share)` can be, which is `(√room - 1)²` if the room is above 1.
fn conjugate(room: &Amount) -> Amount {
    let (one, scale) = (Amount::from(1), Amount::from(10_i64.pow(ROOT_PLACES)));
    if *room <= one {
        return Amount::ZERO;
    }
    let square = (room * &scale * &scale).to_ratio().unwrap_or_default().to_integer();
    room + one - Amount::from(square.sqrt() * 2) / scale
}
