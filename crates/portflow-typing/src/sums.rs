//! Sums of amounts in which opposite infinities cannot meet.

use portflow_number::Amount;

use crate::PortSet;

pub(crate) fn plus(first: &Amount, second: &Amount) -> Amount {
    first.checked_add(second).expect("the terms are not opposite infinities")
}

pub(crate) fn minus(first: &Amount, second: &Amount) -> Amount {
    plus(first, &-second)
}

/// The sum of `values` at the positions in `set`.
pub(crate) fn total(set: &PortSet, values: &[Amount]) -> Amount {
    set.iter().fold(Amount::ZERO, |sum, port| plus(&sum, &values[port]))
}
