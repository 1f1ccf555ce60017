//! Rounding every amount in one piece of output. The setting is the thread's, so that no writer has to hand it on.

use std::borrow::Cow;
use std::cell::Cell;

use portflow_number::Amount;

thread_local! {
    static DECIMALS: Cell<Option<u8>> = const { Cell::new(None) };
    static HAS_FRACTIONS: Cell<bool> = const { Cell::new(false) };
}

/// Runs `write` with amounts rounded to so many decimals, or exact. Beside its result is whether a table got a fraction.
pub fn with_decimals<T>(decimals: Option<u8>, write: impl FnOnce() -> T) -> (T, bool) {
    /// Puts the setting back, also after a panic.
    struct Restore(Option<u8>);
    impl Drop for Restore {
        fn drop(&mut self) {
            DECIMALS.set(self.0);
        }
    }
    let _restore = Restore(DECIMALS.replace(decimals));
    HAS_FRACTIONS.set(false);
    (write(), HAS_FRACTIONS.get())
}

/// The decimals that are asked for.
pub fn decimals() -> Option<u8> {
    DECIMALS.get()
}

/// The amount as it is to be written. A half is rounded away from zero, as spreadsheets do.
#[inline]
pub fn rounded(amount: &Amount) -> Cow<'_, Amount> {
    let near = |decimals| {
        let scale: Amount = format!("1e{decimals}").parse().ok()?;
        Some(Amount::from((amount * &scale).to_ratio()?.round()) / scale)
    };
    decimals().and_then(near).map_or(Cow::Borrowed(amount), Cow::Owned)
}

/// The same for a table's cell, in which a fraction is only text to other programs.
pub(crate) fn for_table(amount: &Amount) -> Cow<'_, Amount> {
    let amount = rounded(amount);
    if amount.is_finite() && !amount.is_decimal() {
        HAS_FRACTIONS.set(true);
    }
    amount
}
