//! A view of JSON that keeps numbers as text and knows where each value is.

use std::borrow::Cow;
use std::fmt;

use portflow_number::Amount;
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::draft::fields::Field;
use crate::error::{Fault, Parsed, Place};
use crate::number::amount;
use crate::words::quoted;

/// The version of portflow's JSON and CSV.
pub(crate) const VERSION: u32 = 1;

/// Refuses a file from a later release.
pub(crate) fn check_version(version: &str) -> Result<(), String> {
    match version.parse::<u32>() {
        Ok(1..=VERSION) => Ok(()),
        Ok(newer) if newer > VERSION => Err(format!(
            "the file has version {newer}, and this release reads up to version {VERSION}: upgrade portflow"
        )),
        _ => Err(format!(
            "{} is not a version; this release reads version {VERSION}",
            quoted(version)
        )),
    }
}

/// The text of one JSON value.
#[derive(Debug, Clone, Copy)]
pub struct Json<'a>(&'a str);

/// An object's keys and values, in order.
#[derive(Debug)]
pub struct Object<'a> {
    pub json: Json<'a>,
    pub(crate) members: Vec<(Json<'a>, Json<'a>)>,
}

impl<'a> Json<'a> {
    /// The whole of a file. Its syntax is checked when it is opened.
    pub fn document(text: &'a str) -> Self {
        Self(text.trim())
    }

    pub fn raw(self) -> &'a str {
        self.0
    }

    pub(crate) fn place(self) -> Place {
        self.0.into()
    }

    pub fn fault(self, cause: impl fmt::Display) -> Fault {
        Fault::at(self.0, cause)
    }

    pub(crate) fn is_array(self) -> bool {
        self.0.starts_with('[')
    }

    pub fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub(crate) fn is_list_of_objects(self) -> bool {
        self.0.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{'))
    }

    pub(crate) fn is_scalar(self) -> bool {
        !self.0.starts_with(['[', '{']) && self.0 != "null"
    }

    /// A string's content, or the spelling of a number or a truth value.
    #[inline]
    pub fn text(self) -> Parsed<Cow<'a, str>> {
        match self.0.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(plain) if !plain.contains('\\') => Ok(plain.into()),
            Some(_) => {
                serde_json::from_str(self.0).map(Cow::Owned).map_err(|error| self.syntax(&error))
            }
            None if self.is_scalar() => Ok(self.0.into()),
            None => Err(self.fault("expected a string or a number")),
        }
    }

    pub fn name(self) -> Parsed<Cow<'a, str>> {
        Some(self.text()?)
            .filter(|name| !name.is_empty())
            .ok_or_else(|| self.fault("the name is empty"))
    }

    /// The value as text, whatever it is.
    pub fn field(self, key: Cow<'a, str>) -> Parsed<Field<'a>> {
        let value = if self.is_scalar() { self.text()? } else { self.compact().into() };
        Ok(Field { key, value, place: self.place() })
    }

    fn compact(self) -> String {
        let pieces = self.0.split('"').enumerate();
        let pieces = pieces.map(|(at, piece)| match at % 2 {
            0 => piece.split_whitespace().collect(),
            _ => piece.to_owned(),
        });
        pieces.collect::<Vec<String>>().join("\"")
    }

    pub fn amount(self) -> Parsed<Amount> {
        amount(&self.text()?).map_err(|cause| self.fault(cause))
    }

    pub fn truth(self) -> Parsed<bool> {
        self.0.parse().map_err(|_| self.fault("expected true or false"))
    }

    /// Visits an array's items one at a time.
    pub fn each(self, mut visit: impl FnMut(Self) -> Parsed) -> Parsed {
        if !self.is_array() {
            return Err(self.fault("expected a list in [ ]"));
        }
        self.walk(|_, item| visit(item))
    }

    /// Visits values that follow one another, as in JSON Lines.
    pub(crate) fn each_in_sequence(self, mut visit: impl FnMut(Self) -> Parsed) -> Parsed {
        let mut values = serde_json::Deserializer::from_str(self.0).into_iter::<&RawValue>();
        values.try_for_each(|value| visit(Self(value.map_err(|error| self.syntax(&error))?.get())))
    }

    pub fn items(self) -> Parsed<Vec<Self>> {
        let mut items = Vec::new();
        self.each(|item| {
            items.push(item);
            Ok(())
        })?;
        Ok(items)
    }

    /// An object's members, without those that are null.
    pub fn object(self) -> Parsed<Object<'a>> {
        if !self.is_object() {
            return Err(self.fault("expected an object in { }"));
        }
        let mut members = Vec::with_capacity(8);
        self.walk(|key, value| {
            members.extend(key.filter(|_| value.0 != "null").map(|key| (key, value)));
            Ok(())
        })?;
        Ok(Object { json: self, members })
    }

    fn walk(self, visit: impl FnMut(Option<Self>, Self) -> Parsed) -> Parsed {
        let mut walker = Walker { visit, fault: None };
        let mut parser = serde_json::Deserializer::from_str(self.0);
        let outcome = parser.deserialize_any(&mut walker).and_then(|()| parser.end());
        outcome.map_err(|error| walker.fault.unwrap_or_else(|| self.syntax(&error)))
    }

    fn syntax(self, error: &serde_json::Error) -> Fault {
        let line = self.0.split('\n').nth(error.line().saturating_sub(1)).unwrap_or(self.0);
        let start = line.floor_char_boundary(error.column().saturating_sub(1));
        let message = error.to_string();
        let cause = match message.split(" at line ").next() {
            Some(cause) if !error.is_eof() => cause,
            _ => "the file ends too soon",
        };
        Fault::at(
            &line[start..line.ceil_char_boundary(start + 1)],
            format_args!("invalid JSON: {cause}"),
        )
    }
}

impl<'a> Object<'a> {
    /// The value of a key, which must not be repeated.
    #[inline]
    pub fn get(&self, name: &str) -> Parsed<Option<Json<'a>>> {
        let mut found = self.members.iter().filter(|(key, _)| key.is_key(name));
        match (found.next(), found.next()) {
            (_, Some((key, _))) => Err(key.fault(format_args!("{} is given twice", quoted(name)))),
            (first, None) => Ok(first.map(|&(_, value)| value)),
        }
    }

    pub fn require(&self, name: &str) -> Parsed<Json<'a>> {
        self.get(name)?.ok_or_else(|| self.json.fault(format_args!("{} is missing", quoted(name))))
    }

    /// The members whose keys are not `known`.
    pub fn others(&self, known: &[&str]) -> impl Iterator<Item = (Json<'a>, Json<'a>)> {
        self.members.iter().copied().filter(|(key, _)| !known.iter().any(|name| key.is_key(name)))
    }

    /// Refuses an unknown key that is near a known one which the object lacks.
    pub fn check_spelling(&self, known: &[&str]) -> Parsed {
        const REAL_WORDS: [&str; 6] = ["notes", "power", "tower", "same", "game", "parts"];
        for (key, _) in self.others(known) {
            let name = key.text()?;
            let folded = name.trim().to_lowercase();
            let is_near = |known: &&str| {
                let reach = [2, 7].into_iter().filter(|&length| known.len() > length).count();
                folded.len() <= 2 * known.len() && strsim::osa_distance(&folded, known) <= reach
            };
            let is_lacking = |known: &&str| !self.members.iter().any(|(key, _)| key.is_key(known));
            if let Some(near) = known.iter().copied().filter(is_near).find(is_lacking)
                && !REAL_WORDS.contains(&&*folded)
            {
                return Err(key
                    .fault(format_args!("unknown key {}; did you mean `{near}`?", quoted(&name))));
            }
        }
        Ok(())
    }

    pub fn check_version(&self) -> Parsed {
        let Some(version) = self.get("version")? else { return Ok(()) };
        check_version(&version.text()?).map_err(|cause| version.fault(cause))
    }
}

impl Json<'_> {
    #[inline]
    pub fn is_key(self, name: &str) -> bool {
        match self.0.len().cmp(&(name.len() + 2)) {
            std::cmp::Ordering::Less => false,
            std::cmp::Ordering::Equal => self.0.get(1..=name.len()) == Some(name),
            // An escape such as `\u0061` is five bytes longer than its letter.
            _ => self.0.len() >= name.len() + 7 && self.text().is_ok_and(|text| text == name),
        }
    }
}

/// Hands each child of an array or an object to `visit`, and keeps its fault from serde.
struct Walker<F> {
    visit: F,
    fault: Option<Fault>,
}

impl<'a, F: FnMut(Option<Json<'a>>, Json<'a>) -> Parsed> Walker<F> {
    fn take<E: Error>(&mut self, key: Option<&'a RawValue>, value: &'a RawValue) -> Result<(), E> {
        (self.visit)(key.map(|key| Json(key.get())), Json(value.get())).map_err(|fault| {
            self.fault = Some(fault);
            E::custom("refused")
        })
    }
}

impl<'a, F: FnMut(Option<Json<'a>>, Json<'a>) -> Parsed> Visitor<'a> for &mut Walker<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            self.take(None, item)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some((key, value)) = members.next_entry()? {
            self.take(Some(key), value)?;
        }
        Ok(())
    }
}

/// Puts quotes round the bare `Infinity` and `NaN` that Python writes.
pub(crate) fn quote_non_finite(text: &mut String) {
    if !text.contains("Infinity") && !text.contains("NaN") {
        return;
    }
    let mut repaired = String::with_capacity(text.len());
    let (mut rest, mut in_string, mut escaped) = (text.as_str(), false, false);
    while let Some(letter) = rest.chars().next() {
        let word = ["-Infinity", "Infinity", "NaN"].into_iter().find(|word| rest.starts_with(word));
        if let Some(word) = word.filter(|_| !in_string) {
            repaired.extend(["\"", word, "\""]);
            rest = &rest[word.len()..];
            continue;
        }
        in_string ^= letter == '"' && !escaped;
        escaped = letter == '\\' && !escaped;
        repaired.push(letter);
        rest = &rest[letter.len_utf8()..];
    }
    *text = repaired;
}
