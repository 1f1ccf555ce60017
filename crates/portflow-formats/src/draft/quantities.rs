//! The optional numbers of arcs, nodes and supplies, found by name. A fault in one waits until a question needs it.

pub(crate) use portflow_graph::Field as Quantity;
use portflow_graph::{ArcId, Network, NodeId};
use portflow_number::Amount;

use super::Draft;
use super::fields::{Field, unknown_field};
use crate::error::{Fault, Parsed};
use crate::number::amount;
use crate::spelling::{EFFICIENCY, REACTANCE};
use crate::words::{field_key, quoted, truth};
use crate::{ReadError, ReadOptions};

/// What may have a quantity.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Owner {
    Arc,
    Node,
    ArcOrSupply,
}

pub(crate) fn owner(quantity: Quantity) -> Owner {
    use Quantity::*;
    match quantity {
        Reference => Owner::Node,
        Reactance | Shift | AngleMin | AngleMax | Efficiency | FixedLoss | Circuits => Owner::Arc,
        Time | B | Power | Toll | Length => Owner::Arc,
        _ => Owner::ArcOrSupply,
    }
}

/// Whether files often use its name for something else. It then stays an attribute too, and text in it gets no warning.
pub(crate) fn is_everyday(quantity: Quantity) -> bool {
    use Quantity::*;
    matches!(quantity, Time | B | Power | Toll | Length | Shift | Circuits | Reference)
}

/// The quantity in a column or a field, from its [`field_key`].
pub(crate) fn with_key(key: &str, options: &ReadOptions) -> Option<Quantity> {
    let asked = options.fields.iter().find(|(_, name)| field_key(name) == key);
    let is_called = |it: &Quantity| it.name().bytes().filter(|&it| it != b'_').eq(key.bytes());
    let usual = || Quantity::ALL.iter().copied().find(is_called);
    asked.map(|it| it.0).or_else(|| usual().filter(|&it| options.field_for(it).is_none()))
}

/// The same for a name that an arc has.
pub(crate) fn of_arcs(name: &str, options: &ReadOptions) -> Option<Quantity> {
    with_key(&field_key(name), options).filter(|&it| owner(it) != Owner::Node)
}

/// Reads the `text` under a `name`. A mark may be a word for yes or no, and a share may be in percent.
pub(crate) fn value(
    quantity: Quantity,
    [name, text]: [&str; 2],
    number: impl FnOnce(&str) -> Result<Amount, String>,
) -> Result<Option<Amount>, String> {
    match quantity {
        _ if text.is_empty() || text.eq_ignore_ascii_case("nan") => Ok(None),
        Quantity::Reliable | Quantity::Reference => match truth(text) {
            Some(is_set) => Ok(Some(u8::from(is_set).into())),
            None => Err(format!("{} must be true or false, not {}", quoted(name), quoted(text))),
        },
        Quantity::Efficiency | Quantity::OutageRate
            if name.contains('%') || text.ends_with('%') =>
        {
            Ok(Some(number(text.trim_end_matches('%').trim_end())? / Amount::from(100)))
        }
        _ => number(text).map(Some),
    }
}

/// A number that was worked out in floats. Twelve digits are more than any data has, and need no big integer.
pub(crate) fn derived(number: f64) -> Option<Amount> {
    format!("{number:.11e}").parse().ok().filter(Amount::is_finite)
}

/// What is known of the files' quantities.
#[derive(Default)]
pub(crate) struct Quantities {
    /// Those that some file has a place for.
    pub(crate) found: Vec<Quantity>,
    /// The names among which the options could choose.
    pub(crate) offered: Vec<String>,
    /// The latest arc that is two-way, though its bounds do not show it.
    pub(super) shut_two_way: Option<ArcId>,
    /// The first fault in each, from the current file.
    pending: Vec<(Quantity, Fault)>,
    pub(crate) faults: Vec<(Quantity, ReadError)>,
}

impl Quantities {
    /// Gives the current file's faults their lines, while the text is at hand.
    pub(crate) fn end_file(&mut self, name: &str, text: &str) {
        let located = self.pending.drain(..).map(|(it, fault)| (it, fault.locate(name, text)));
        self.faults.extend(located);
    }

    fn is_faulty(&self, quantity: Quantity) -> bool {
        self.pending.iter().any(|it| it.0 == quantity)
            || self.faults.iter().any(|it| it.0 == quantity)
    }
}

impl Draft<'_> {
    /// Runs `read`, and keeps its fault for later.
    #[inline]
    pub(crate) fn read_quantity<T>(
        &mut self,
        quantity: Quantity,
        read: impl FnOnce() -> Parsed<Option<T>>,
    ) -> Option<T> {
        let state = &mut self.quantities;
        if state.is_faulty(quantity) {
            return None;
        }
        if !state.found.contains(&quantity) {
            state.found.push(quantity);
        }
        read().map_err(|fault| state.pending.push((quantity, fault))).ok().flatten()
    }

    /// Keeps a fault that no one line has.
    pub(crate) fn spoil(&mut self, quantity: Quantity, cause: String) {
        if !self.quantities.is_faulty(quantity) {
            self.quantities.faults.push((quantity, ReadError::new(cause)));
        }
    }

    /// Reads a field's text, and keeps its fault for later.
    pub(crate) fn quantity_in(&mut self, quantity: Quantity, field: &Field) -> Option<Amount> {
        self.read_quantity(quantity, || {
            value(quantity, [&field.key, &field.value], amount).map_err(|cause| field.fault(cause))
        })
    }

    /// Gives the latest arc a value, if there is one, that holds for it as it is drawn.
    #[inline]
    pub(crate) fn quantify(&mut self, arc: ArcId, quantity: Quantity, value: Option<Amount>) {
        let Some(value) = value else { return };
        if quantity == Quantity::BuildCost
            && self.quantities.shut_two_way == Some(arc)
            && self.network().arc(arc).field(Quantity::BuildBackGain).is_none()
        {
            self.builder.field(arc, Quantity::BuildBackGain, 1);
        }
        let (quantity, value) = match quantity {
            _ if self.costs.reversed_port != Some(arc) => (quantity, value),
            Quantity::Shift | Quantity::SetPoint => (quantity, -value),
            Quantity::AngleMin => (Quantity::AngleMax, -value),
            Quantity::AngleMax => (Quantity::AngleMin, -value),
            _ => (quantity, value),
        };
        self.builder.field(arc, quantity, value);
    }

    /// Makes `to` receive `share` times an arc's flow whichever way it runs, as power tools have it. That is an efficiency
    /// only on an arc that never runs backwards.
    pub(crate) fn deliver(&mut self, arc: ArcId, to: NodeId, share: Amount, is_one_way: bool) {
        let gain = &share - &Amount::from(1);
        match () {
            () if gain.is_zero() => {}
            () if is_one_way && share.is_positive() => {
                self.builder.field(arc, Quantity::Efficiency, share)
            }
            () => self.builder.further_end(arc, to, gain),
        }
    }

    /// Refuses a field that was asked for by name and is missing or faulty, and tells of other faults.
    pub(crate) fn finish_quantities(&mut self) -> Result<(), ReadError> {
        let Quantities { found, offered, faults, .. } = &self.quantities;
        if let Some((quantity, name)) = self.options.fields.iter().find(|it| !found.contains(&it.0))
        {
            let names = offered.iter().map(String::as_str).filter(|name| !name.is_empty());
            let cause = match quantity {
                Quantity::Reactance => unknown_field(names, name, REACTANCE),
                Quantity::Efficiency => unknown_field(names, name, EFFICIENCY),
                _ => format!("there is no field {} for `{quantity}`", quoted(name)),
            };
            return Err(ReadError::in_file(&self.files.join(", "), cause));
        }
        for (quantity, fault) in faults {
            if self.options.field_for(*quantity).is_some() {
                return Err(fault.clone());
            }
            if !is_everyday(*quantity) {
                self.warnings.push(format!("`{quantity}` was left out: {fault}"));
                self.builder.leave_out(quantity.name());
            }
        }
        Ok(())
    }
}

/// Takes away the values that arcs got before a fault: some of them would be taken for all.
pub(crate) fn remove_faulty(network: &mut Network, faults: &[(Quantity, ReadError)]) {
    for &(quantity, _) in faults {
        let arcs = network.arcs().filter(|arc| arc.field(quantity).is_some());
        for arc in arcs.map(|arc| arc.id()).collect::<Vec<_>>() {
            network.set_field(arc, quantity, None);
        }
    }
}
