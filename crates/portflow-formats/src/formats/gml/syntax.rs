//! GML's keys, values and lists.

use std::borrow::Cow;

use crate::draft::fields::Field;
use crate::error::{Fault, Parsed};
use crate::words::quoted;

/// The text of a list, without its brackets.
#[derive(Clone, Copy)]
pub(super) struct List<'a>(pub(super) &'a str);

pub(super) enum Value<'a> {
    Scalar(Field<'a>),
    List(List<'a>),
}

impl<'a> List<'a> {
    /// The next word, string or bracket.
    fn token(&mut self) -> Parsed<Option<&'a str>> {
        self.0 = self.0.trim_start();
        while self.0.starts_with('#') {
            self.0 = self.0.trim_start_matches(|letter| letter != '\n').trim_start();
        }
        let length = match self.0.as_bytes() {
            [] => return Ok(None),
            [b'[' | b']', ..] => 1,
            [b'"', rest @ ..] => {
                2 + memchr::memchr(b'"', rest)
                    .ok_or_else(|| Fault::at(&self.0[..1], "this quote is never closed"))?
            }
            word => {
                word.iter().position(|byte| b" \t\r\n[]\"".contains(byte)).unwrap_or(word.len())
            }
        };
        let (token, rest) = self.0.split_at(length);
        self.0 = rest;
        Ok(Some(token))
    }

    /// The list that `bracket` has just opened.
    fn nested(&mut self, bracket: &str) -> Parsed<Self> {
        let (start, mut depth) = (self.0, 1_usize);
        while depth > 0 {
            match self.token()? {
                Some("[") => depth += 1,
                Some("]") => depth -= 1,
                Some(_) => {}
                None => return Err(Fault::at(bracket, "this `[` is never closed")),
            }
        }
        Ok(Self(&start[..start.len() - self.0.len() - 1]))
    }

    pub(super) fn each(mut self, mut visit: impl FnMut(&'a str, Value<'a>) -> Parsed) -> Parsed {
        while let Some(key) = self.token()? {
            if !key.starts_with(|letter: char| letter.is_alphabetic() || letter == '_') {
                return Err(Fault::at(key, format_args!("expected a key, not {}", quoted(key))));
            }
            let value = match self.token()? {
                None | Some("]") => {
                    return Err(Fault::at(key, format_args!("{} has no value", quoted(key))));
                }
                Some(bracket @ "[") => Value::List(self.nested(bracket)?),
                Some(word) => Value::Scalar(Field {
                    key: key.into(),
                    value: unquoted(word),
                    place: word.into(),
                }),
            };
            visit(key, value)?;
        }
        Ok(())
    }

    /// The plain values, and the position that a drawing gives.
    pub(super) fn fields(self) -> Parsed<Vec<Field<'a>>> {
        let mut fields = Vec::new();
        self.each(|key, value| {
            match value {
                Value::Scalar(field) => fields.push(field),
                Value::List(graphics) if key == "graphics" => graphics.each(|key, value| {
                    if let ("x" | "y", Value::Scalar(field)) = (key, value) {
                        fields.push(field);
                    }
                    Ok(())
                })?,
                Value::List(_) => {}
            }
            Ok(())
        })?;
        Ok(fields)
    }
}

/// A string's text, with HTML's entities decoded. Writers often leave `&` unescaped, and then it stays as it is.
fn unquoted(word: &str) -> Cow<'_, str> {
    let text = word.trim_matches('"').trim();
    let Some((start, rest)) = text.split_once('&') else { return text.into() };
    let decode = |piece: &str| html_escape::decode_html_entities(&format!("&{piece}")).into_owned();
    std::iter::once(start.to_owned()).chain(rest.split('&').map(decode)).collect::<String>().into()
}
