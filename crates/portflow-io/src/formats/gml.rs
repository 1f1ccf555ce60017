//! GML: keys with values, some of which are lists in brackets.

use std::borrow::Cow;

use crate::draft::Draft;
use crate::draft::fields::Field;
use crate::draft::graph::Graph;
use crate::error::{Fault, Parsed};
use crate::words::{quoted, truth};

/// The text of a list, without its brackets.
#[derive(Clone, Copy)]
struct List<'a>(&'a str);

enum Value<'a> {
    Scalar(Field<'a>),
    List(List<'a>),
}

pub(crate) fn read(text: &str, draft: &mut Draft) -> Parsed {
    let mut lists = Vec::new();
    List(text).each(|key, value| {
        match value {
            Value::List(list) if key == "graph" => lists.push((key, list)),
            _ => {}
        }
        Ok(())
    })?;
    match lists[..] {
        [] => Err(Fault::whole("there is no `graph [ ... ]`")),
        [(_, list)] => read_graph(list, draft),
        [_, (second, _), ..] => {
            Err(Fault::at(second, "the file has several graphs: save one to a file"))
        }
    }
}

fn read_graph(list: List, draft: &mut Draft) -> Parsed {
    // `directed` may come after the edges.
    let mut directed = false;
    list.each(|key, value| {
        if let ("directed", Value::Scalar(field)) = (key, value) {
            directed = truth(&field.value).ok_or_else(|| field.fault("`directed` is 0 or 1"))?;
        }
        Ok(())
    })?;
    let mut graph = Graph::new(draft);
    list.each(|key, value| {
        let Value::List(list) = value else { return Ok(()) };
        let mut fields = list.fields()?;
        let mut take = |name| match fields.iter().position(|field| field.key == name) {
            Some(at) => Ok(fields.remove(at)),
            None => Err(Fault::at(key, format_args!("the {key} has no `{name}`"))),
        };
        match key {
            "node" => graph.node(&take("id")?, &fields),
            "edge" => {
                graph.edge(key.into(), [&take("source")?, &take("target")?], directed, &fields)
            }
            _ => Ok(()),
        }
    })?;
    graph.finish()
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

    fn each(mut self, mut visit: impl FnMut(&'a str, Value<'a>) -> Parsed) -> Parsed {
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
    fn fields(self) -> Parsed<Vec<Field<'a>>> {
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

/// A string's text. Writers often leave `&` unescaped, and then it stays as it is.
fn unquoted(word: &str) -> Cow<'_, str> {
    let text = word.trim_matches('"').trim();
    quick_xml::escape::unescape(text).unwrap_or(text.into())
}
