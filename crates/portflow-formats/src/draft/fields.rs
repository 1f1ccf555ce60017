//! Named values, as tables and graph formats attach them to nodes and arcs.

use std::borrow::Cow;

use portflow_number::Amount;

use crate::error::{Fault, Parsed, Place};
use crate::number::amount;
use crate::spelling::{LOWER, Mark};
use crate::words::{field_key, listed, quoted, suggestion};

/// One named value.
#[derive(Debug, Clone)]
pub struct Field<'a> {
    pub(crate) key: Cow<'a, str>,
    pub(crate) value: Cow<'a, str>,
    pub(crate) place: Place,
}

impl Field<'_> {
    pub(crate) fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.place, cause)
    }

    pub(crate) fn amount(&self) -> Parsed<Amount> {
        amount(&self.value).map_err(|cause| self.fault(cause))
    }
}

/// The names under which a lower bound is used without being asked for.
pub(crate) const LOWER_KEYS: [&str; 2] = ["lower", "lowerbound"];

/// The warning for a field that is not in use, if it looks like a lower bound.
pub(crate) fn unused_lower_bound(name: &str) -> Option<String> {
    const KEYS: [&str; 17] = [
        "min",
        "minimum",
        "low",
        "lo",
        "lb",
        "minflow",
        "flowmin",
        "minimumflow",
        "mincap",
        "capmin",
        "mincapacity",
        "capacitymin",
        "pmin",
        "pminpu",
        "minmw",
        "lowerlimit",
        "demand",
    ];
    let key = field_key(name);
    let is_misspelt = LOWER_KEYS.iter().any(|lower| strsim::osa_distance(&key, lower) <= 1);
    let is_alike = KEYS.contains(&key.as_str()) || key.starts_with("lower") || is_misspelt;
    (is_alike && !["power", "tower"].contains(&key.as_str())).then(|| {
        format!("{} looks like a lower bound and was not used; {LOWER} uses it", quoted(name))
    })
}

/// The position among `names` of the one that `flag` asks for.
pub(crate) fn find_asked(
    names: &[impl AsRef<str>],
    asked: &str,
    flag: Mark,
) -> Result<usize, String> {
    let names = || names.iter().map(AsRef::as_ref);
    let forms: [fn(&str) -> String; 3] = [str::to_owned, str::to_lowercase, field_key];
    for form in forms {
        let wanted = form(asked.trim());
        let found: Vec<_> = names().enumerate().filter(|(_, name)| form(name) == wanted).collect();
        match found[..] {
            [] => {}
            [(position, _)] => return Ok(position),
            _ => {
                let found = listed(found.iter().map(|(_, name)| name));
                return Err(format!("{flag} {} could be any of {found}", quoted(asked)));
            }
        }
    }
    Err(unknown_field(names(), asked, flag))
}

pub(crate) fn unknown_field<'a>(
    names: impl Iterator<Item = &'a str> + Clone,
    asked: &str,
    flag: Mark,
) -> String {
    let hint = match (suggestion(asked, names.clone()), listed(names)) {
        (near, _) if !near.is_empty() => near,
        (_, all) if all.is_empty() => "; there are none".to_owned(),
        (_, all) => format!("; there are {all}"),
    };
    format!("{flag} {} names no field{hint}", quoted(asked))
}
