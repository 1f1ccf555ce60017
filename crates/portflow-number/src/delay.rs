//! The delay of queues, which flows and routes both report.

use crate::Amount;

/// A delay is a sum of fractions with unrelated denominators. Past this many bits, about 1,000 digits, it is rounded up.
const DELAY_BITS: u64 = 3_300;

/// The significant digits of a delay that is rounded.
const DELAY_DIGITS: i32 = 15;

/// The delay of arcs that are filled to these shares: the sum of `share / (1 - share)`, or infinity if one is full.
///
/// A sum whose fraction would run past 1,000 digits is rounded up, to 15 significant digits.
pub fn total_delay(shares: &[Amount]) -> Amount {
    let one = Amount::from(1);
    if shares.iter().any(|share| *share >= one) {
        return Amount::INFINITY;
    }
    let delays: Vec<_> =
        shares.iter().filter(|it| it.is_positive()).map(|it| it / (&one - it)).collect();
    let is_short =
        |sum: &Amount| sum.to_ratio().is_some_and(|ratio| ratio.denom().bits() <= DELAY_BITS);
    let exact =
        delays.iter().try_fold(Amount::ZERO, |sum, delay| Some(sum + delay).filter(is_short));
    exact.unwrap_or_else(|| {
        let size =
            delays.iter().map(Amount::to_f64).sum::<f64>().clamp(1e-300, 1e300).log10().floor()
                as i32;
        let unit: Amount =
            format!("1e{}", size + 1 - DELAY_DIGITS).parse().expect("a power of ten");
        let units =
            |delay: &Amount| Amount::from((delay / &unit).to_ratio().unwrap_or_default().ceil());
        delays.iter().map(units).sum::<Amount>() * &unit
    })
}
