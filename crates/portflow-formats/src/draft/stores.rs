//! A node's stores: a list in JSON, or fields such as `store_energy`.

use portflow_graph::{NodeId, Store, StoreTerm};
use portflow_number::Amount;

use super::Draft;
use super::fields::Field;
use crate::error::Parsed;
use crate::json::Json;
use crate::number::{JsonAmount, amount};
use crate::words::{field_key, quoted, suggestion, truth};

/// Holds a node's stores, as JSON.
pub(crate) const STORES_KEY: &str = "portflow_stores";
const OTHER_KEYS: [&str; 3] = ["name", "cyclic", "replaces_supply"];

fn keys() -> impl Iterator<Item = &'static str> {
    StoreTerm::ALL.iter().map(|term| term.name()).chain(OTHER_KEYS)
}

/// The key of a store that a node's field such as `store_energy` gives, from its [`field_key`].
pub(crate) fn store_key(key: &str) -> Option<&'static str> {
    let rest = key.strip_prefix("store")?;
    keys().find(|key| field_key(key) == rest)
}

/// Whether a node's field such as `store_energy` holds a number that may be written with separators.
pub(crate) fn is_store_amount(key: &str) -> bool {
    StoreTerm::named(key).is_some() && !key.ends_with("efficiency") && key != "retention"
}

/// The stores as a JSON list.
pub(crate) fn stores_json(stores: &[Store]) -> String {
    let object = |store: &Store| {
        let name = store.name().map(|name| format!("\"name\": {}", serde_json::Value::from(name)));
        let terms = store
            .terms()
            .map(|(term, value)| format!("\"{}\": {}", term.name(), JsonAmount(value)));
        let marks = [("cyclic", store.is_cyclic()), ("replaces_supply", store.replaces_supply())];
        let marks =
            marks.into_iter().filter(|mark| mark.1).map(|(key, _)| format!("\"{key}\": true"));
        format!("{{{}}}", Vec::from_iter(name.into_iter().chain(terms).chain(marks)).join(", "))
    };
    format!("[{}]", Vec::from_iter(stores.iter().map(object)).join(", "))
}

/// A number, or a share in percent. A share cannot have thousands, so a comma in one is its decimal mark.
fn number(field: &Field) -> Result<Amount, String> {
    let value = amount(&field.value.trim_end_matches('%').trim_end().replace(',', "."))?;
    Ok(if field.key.contains('%') || field.value.ends_with('%') {
        value / Amount::from(100)
    } else {
        value
    })
}

/// The store that some fields describe, each after its key.
fn store<'f>(
    fields: impl Iterator<Item = (&'static str, &'f Field<'f>)> + Clone,
) -> Parsed<Option<Store>> {
    let mut store = Store::new(0);
    for (key, field) in fields.clone() {
        let name = quoted(&field.key);
        let is_set = || {
            truth(&field.value)
                .ok_or_else(|| field.fault(format_args!("{name} must be true or false")))
        };
        store = match (key, StoreTerm::named(key)) {
            (_, Some(term)) => {
                let value = if is_store_amount(key) { amount(&field.value) } else { number(field) };
                store.with(term, value.map_err(|cause| field.fault(cause))?)
            }
            ("name", _) => store.named(&field.value),
            ("cyclic", _) => store.cyclic(is_set()?),
            _ => store.replacing_supply(is_set()?),
        };
    }
    let given = |wanted: &str| fields.clone().find(|(key, _)| *key == wanted).map(|it| it.1);
    let Some(energy) = given("energy") else { return Ok(None) };
    let is_overfull =
        !store.is_cyclic() && store.get(StoreTerm::Initial) > store.get(StoreTerm::Energy);
    let fault = store.fault().or(is_overfull.then_some((StoreTerm::Initial, "at most `energy`")));
    fault.map_or(Ok(Some(store)), |(term, rule)| {
        let field = given(term.name()).unwrap_or(energy);
        Err(field.fault(format_args!("a store's `{}` must be {rule}", term.name())))
    })
}

impl Draft<'_> {
    /// Gives a node each store in a JSON list.
    pub(crate) fn add_stores(&mut self, node: NodeId, list: Json) -> Parsed {
        list.each(|item| {
            let mut fields = Vec::new();
            for (key, value) in item.object()?.members.into_iter().filter(|it| it.1.raw() != "null")
            {
                let name = key.text()?;
                let unknown = || {
                    key.fault(format_args!(
                        "a store has no {}{}",
                        quoted(&name),
                        suggestion(&name, keys())
                    ))
                };
                let known = keys().find(|known| *known == name).ok_or_else(unknown)?;
                fields.push((known, value.field(name)?));
            }
            let store = store(fields.iter().map(|(key, field)| (*key, field)))?;
            self.builder
                .store(node, store.ok_or_else(|| item.fault("a store needs its `energy`"))?);
            Ok(())
        })
    }

    /// Gives a node the store that its fields describe. Without an energy they are only attributes, as `store_name` may be.
    pub(crate) fn store_node(&mut self, node: NodeId, fields: &[(&'static str, &Field)]) -> Parsed {
        if fields.iter().any(|(key, _)| *key == "energy") {
            store(fields.iter().copied())?
                .into_iter()
                .for_each(|store| self.builder.store(node, store));
            return Ok(());
        }
        if let Some((_, field)) = fields.iter().find(|(key, _)| ["power", "initial"].contains(key))
        {
            self.warn(format_args!(
                "a node's {} was not used: a store needs `store_energy`",
                quoted(&field.key)
            ));
        }
        fields.iter().try_for_each(|(_, field)| self.add_attribute(node, field))
    }
}
