//! Parting a port's or a supply's range into what may fall short and what must hold.

use portflow_number::{Amount, Direction, Interval};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    Demand = 0,
    Production = 1,
}

/// The part of a range that may fall short, as far as zero.
#[derive(Debug, Clone)]
pub(super) struct Firm {
    pub(super) need: Need,
    pub(super) asked: Amount,
    /// The upper bound of a port that was given a value. Otherwise it is infinite.
    pub(super) limit: Amount,
}

impl Firm {
    pub(super) fn bounds(&self) -> Interval {
        up_to((&self.asked).min(&self.limit).clone())
    }
}

#[derive(Debug, Clone)]
pub(super) struct Terms {
    /// What may flow besides the firm part.
    pub(super) free: Interval,
    pub(super) firm: Option<Firm>,
}

impl Terms {
    /// `direction` is that of a port, and `None` for a supply.
    pub(super) fn of_range(direction: Option<Direction>, range: &Interval) -> Self {
        let need = match direction {
            Some(Direction::Out) if range.lower().is_positive() => Need::Demand,
            Some(Direction::In) | None if range.lower().is_positive() => Need::Production,
            None if range.upper().is_negative() => {
                let consumed = Self::of_range(Some(Direction::Out), &-range);
                return Self { free: -consumed.free, ..consumed };
            }
            _ => return Self { free: range.clone(), firm: None },
        };
        let firm = Firm { need, asked: range.lower().clone(), limit: Amount::INFINITY };
        Self { free: up_to(range.upper() - range.lower()), firm: Some(firm) }
    }

    /// For a port with a value, or `None` if that breaks a bound which must hold.
    pub(super) fn of_value(
        direction: Direction,
        bounds: &Interval,
        value: &Amount,
    ) -> Option<Self> {
        let exactly = Interval::new(value.clone(), value.clone()).ok()?;
        if direction == Direction::Both || value.is_negative() || bounds.upper().is_negative() {
            return bounds.contains(value).then_some(Self { free: exactly, firm: None });
        }
        let Self { free, firm } = Self::of_range(Some(direction), &exactly);
        Some(Self { free, firm: firm.map(|firm| Firm { limit: bounds.upper().clone(), ..firm }) })
    }
}

pub(super) fn up_to(most: Amount) -> Interval {
    Interval::new(Amount::ZERO, most).expect("the amount is not negative")
}
