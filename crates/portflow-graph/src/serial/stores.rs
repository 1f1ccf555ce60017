//! A store as one line of text: words such as `energy=8` and `cyclic`, and last its name after a colon.

use crate::{Amount, Store, StoreTerm};

pub(super) fn to_text(store: &Store) -> String {
    let mut words: Vec<_> =
        store.terms().map(|(term, value)| format!("{}={value}", term.name())).collect();
    words.extend(store.is_cyclic().then(|| "cyclic".to_owned()));
    words.extend(store.replaces_supply().then(|| "replaces_supply".to_owned()));
    words.join(" ") + &store.name().map(|name| format!(":{name}")).unwrap_or_default()
}

pub(super) fn from_text(text: &str) -> Result<Store, String> {
    let (words, store) = match text.split_once(':') {
        Some((words, name)) => (words, Store::new(0).named(name)),
        None => (text, Store::new(0)),
    };
    words.split(' ').try_fold(store, |store, word| {
        let term = |(name, value): (&str, &str)| {
            Some((StoreTerm::named(name)?, value.parse::<Amount>().ok()?))
        };
        match (word, word.split_once('=').and_then(term)) {
            ("cyclic", _) => Ok(store.cyclic(true)),
            ("replaces_supply", _) => Ok(store.replacing_supply(true)),
            (_, Some((term, value))) => Ok(store.with(term, value)),
            _ => Err(format!("a store has no `{word}`")),
        }
    })
}
