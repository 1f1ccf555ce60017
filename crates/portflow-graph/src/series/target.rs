//! What a series can change.

use crate::{ArcId, StoreTerm};

/// An arc, a port or a supply.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Element {
    /// A declared arc or a port.
    Arc(ArcId),
    /// The supply at this position in [`separate_supplies`](crate::Network::separate_supplies).
    Supply(usize),
}

/// A number that a [`Series`](crate::Series) gives at each step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Target {
    /// The lower bound. At a step where it would pass the upper bound, it is that.
    Lower(Element),
    /// The upper bound.
    Upper(Element),
    /// The price of each unit of a positive amount, or the linear term of a quadratic cost.
    Price(Element),
    /// The price of each unit of a negative amount.
    PriceAgainst(Element),
    /// The factor of the amount's square in the cost.
    QuadraticPrice(Element),
    /// An arc's [efficiency](crate::Field::Efficiency).
    Efficiency(ArcId),
    /// The most by which the amount may rise from the step before.
    RampUp(Element),
    /// The most by which the amount may fall from the step before.
    RampDown(Element),
    /// What each unit counts against the [limit on emissions](crate::Series::limit_emissions).
    Emission(Element),
    /// The [gain](crate::Field::BuildGain) of what is built, as a wind farm's follows the wind.
    BuildGain(Element),
    /// Its [gain backwards](crate::Field::BuildBackGain).
    BuildBackGain(Element),
    /// A term of the store at this position in [`stores`](crate::Network::stores).
    Store(usize, StoreTerm),
}

impl Target {
    /// The arc, port or supply whose number it is. A store's term has none.
    pub fn element(self) -> Option<Element> {
        match self {
            Self::Lower(element)
            | Self::Upper(element)
            | Self::Price(element)
            | Self::PriceAgainst(element)
            | Self::QuadraticPrice(element)
            | Self::RampUp(element)
            | Self::RampDown(element)
            | Self::BuildGain(element)
            | Self::BuildBackGain(element)
            | Self::Emission(element) => Some(element),
            Self::Efficiency(arc) => Some(Element::Arc(arc)),
            Self::Store(..) => None,
        }
    }
}
