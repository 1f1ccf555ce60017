//! Walking XML one element at a time. No entity is expanded but XML's own five, and nothing is fetched.

use std::borrow::Cow;
use std::fmt::Display;

use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use crate::draft::fields::Field;
use crate::error::{Fault, Parsed};
use crate::words::quoted;

/// How deeply elements may nest.
const MAX_DEPTH: usize = 100;

pub(super) struct Xml<'a> {
    reader: Reader<&'a [u8]>,
    text: &'a str,
    /// The tags of the open elements.
    open: Vec<&'a str>,
}

/// An element whose start has been read.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    /// Its name, without a namespace prefix.
    pub(super) name: &'a str,
    /// Its start tag.
    pub(super) tag: &'a str,
    attributes: &'a str,
    depth: usize,
}

enum Markup<'a> {
    Start(Element<'a>),
    Text(Cow<'a, str>),
    Reference(&'a str),
    Other,
    End,
}

impl<'a> Xml<'a> {
    /// Reads a document whose one root is called `root`.
    pub(super) fn read(
        text: &'a str,
        root: &str,
        visit: impl FnOnce(&mut Self, Element<'a>) -> Parsed,
    ) -> Parsed {
        let text = text.trim_start().trim_start_matches('\u{feff}');
        let mut xml = Self { reader: Reader::from_str(text), text, open: Vec::new() };
        xml.reader.config_mut().expand_empty_elements = true;
        let mut visit = Some(visit);
        let document = Element { name: "", tag: "", attributes: "", depth: 0 };
        xml.children(document, |xml, element| match visit.take() {
            Some(visit) if element.name == root => visit(xml, element),
            Some(_) => Err(element.fault(format_args!(
                "this XML starts with {}, and a network starts with `graphml`, or `network` for GasLib",
                quoted(element.name)
            ))),
            None => Err(element.fault("invalid XML: a second document starts here")),
        })?;
        visit.map_or(Ok(()), |_| Err(Fault::whole(format_args!("there is no `{root}` element"))))
    }

    fn at(&self, position: u64) -> usize {
        self.text.floor_char_boundary(position as usize)
    }

    fn step(&mut self) -> Parsed<Markup<'a>> {
        let start = self.at(self.reader.buffer_position());
        let event = self.reader.read_event().map_err(|error| {
            let rest = &self.text[self.at(self.reader.error_position())..];
            invalid(rest.split_inclusive('>').next().unwrap_or(rest), error)
        })?;
        let raw = &self.text[start..self.at(self.reader.buffer_position())];
        Ok(match event {
            Event::Start(event) => Markup::Start(self.open(raw, &event)?),
            Event::End(_) => self.open.pop().map_or(Markup::End, |_| Markup::Other),
            Event::Text(text) => Markup::Text(text.xml10_content()),
            Event::CData(text) => Markup::Text(text.xml10_content()),
            Event::GeneralRef(_) => Markup::Reference(raw),
            Event::Eof => match self.open.last() {
                Some(tag) => return Err(invalid(tag, "the file ends before this element does")),
                None => Markup::End,
            },
            _ => Markup::Other,
        })
    }

    fn open(&mut self, tag: &'a str, event: &BytesStart) -> Parsed<Element<'a>> {
        if self.open.len() == MAX_DEPTH {
            return Err(Fault::at(tag, format_args!("elements may nest at most {MAX_DEPTH} deep")));
        }
        self.open.push(tag);
        let content = tag.get(1..=event.len()).unwrap_or("");
        let (name, attributes) =
            content.split_at_checked(event.name().into_inner().len()).unwrap_or_default();
        let name = name.rsplit(':').next().unwrap_or(name);
        Ok(Element { name, tag, attributes, depth: self.open.len() })
    }

    /// Visits the children of `parent`. What `visit` leaves unread of a child is skipped.
    pub(super) fn children(
        &mut self,
        parent: Element<'a>,
        mut visit: impl FnMut(&mut Self, Element<'a>) -> Parsed,
    ) -> Parsed {
        while self.open.len() >= parent.depth {
            match self.step()? {
                Markup::Start(child) if child.depth == parent.depth + 1 => visit(self, child)?,
                Markup::End => break,
                _ => {}
            }
        }
        Ok(())
    }

    /// All the text within `element`, trimmed.
    pub(super) fn text(&mut self, element: Element<'a>, key: Cow<'a, str>) -> Parsed<Field<'a>> {
        let mut value = Cow::Borrowed("");
        while self.open.len() >= element.depth {
            match self.step()? {
                Markup::Text(text) => value += text,
                Markup::Reference(raw) => {
                    value += escape::unescape(raw).map_err(|_| unexpanded(raw))?
                }
                _ => {}
            }
        }
        Ok(field(key, value, element.tag))
    }
}

/// A trimmed field, placed at its value if that is still part of the file.
fn field<'a>(key: Cow<'a, str>, value: Cow<'a, str>, tag: &str) -> Field<'a> {
    match value {
        Cow::Borrowed(value) if !value.is_empty() => {
            Field { key, value: value.trim().into(), place: value.trim().into() }
        }
        _ => Field { key, value: value.trim().to_owned().into(), place: tag.into() },
    }
}

fn invalid(piece: &str, cause: impl Display) -> Fault {
    let cause: String =
        cause.to_string().replace(char::is_control, " ").chars().take(200).collect();
    Fault::at(piece, format_args!("invalid XML: {cause}"))
}

fn unexpanded(piece: &str) -> Fault {
    Fault::at(
        piece,
        "entities other than XML's own are never expanded: write the text itself, and `&` as `&amp;`",
    )
}

impl<'a> Element<'a> {
    pub(super) fn fault(self, cause: impl Display) -> Fault {
        Fault::at(self.tag, cause)
    }

    pub(super) fn attribute(self, name: &'a str) -> Parsed<Option<Field<'a>>> {
        let mut found = None;
        for attribute in Attributes::new(self.attributes, 0).with_checks(false) {
            let attribute = attribute.map_err(|error| invalid(self.tag, error))?;
            if attribute.key.into_inner() != name {
                continue;
            }
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|_| unexpanded(self.tag))?;
            if found.replace(field(name.into(), value, self.tag)).is_some() {
                return Err(invalid(self.tag, format_args!("`{name}` is given twice")));
            }
        }
        Ok(found)
    }

    pub(super) fn require(self, name: &'a str) -> Parsed<Field<'a>> {
        let found = self.attribute(name)?.filter(|field| !field.value.is_empty());
        found.ok_or_else(|| self.fault(format_args!("{} has no `{name}`", quoted(self.name))))
    }
}

/// The name of a document's first element, without a namespace prefix.
pub(super) fn root_name(text: &str) -> Option<&str> {
    let text = text.trim_start();
    let mut xml = Xml { reader: Reader::from_str(text), text, open: Vec::new() };
    xml.reader.config_mut().expand_empty_elements = true;
    loop {
        match xml.step().ok()? {
            Markup::Start(root) => return Some(root.name),
            Markup::End => return None,
            _ => {}
        }
    }
}
