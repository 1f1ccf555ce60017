//! Handing each file to its reader, in an order that lets one file describe what another declares.

use std::collections::VecDeque;
use std::path::Path;

use crate::draft::{Draft, File};
use crate::error::{Fault, Parsed};
use crate::formats::{self, foreign};
use crate::source::Text;
use crate::spelling::CAPACITY;
use crate::words::quoted;
use crate::{Format, ReadError, ReadOptions};

/// A text, with the fields that `--capacity` offers its source.
type Offered<'o> = (Text, Vec<&'o str>);

pub(super) fn read_all<'o>(
    texts: impl Iterator<Item = Result<Text, ReadError>>,
    draft: &mut Draft<'o>,
) -> Result<(), ReadError> {
    let (options, count) = (draft.options, texts.size_hint().0);
    let mut sources = texts.enumerate().map(|(position, text)| {
        let mut first = text?;
        let others = std::mem::take(&mut first.others);
        let offer = |text: Text| {
            let fields = capacities(options, &text, position, count);
            (text, fields)
        };
        Ok::<Vec<Offered>, ReadError>([first].into_iter().chain(others).map(offer).collect())
    });
    let (mut queue, mut waiting, mut earlier) = (VecDeque::new(), Vec::new(), Vec::new());
    let mut taken = Vec::new();
    loop {
        if queue.is_empty() {
            queue.extend(sources.next().transpose()?.into_iter().flatten());
        }
        let Some((text, fields)) = queue.pop_front() else { break };
        taken.extend(fields.iter().copied());
        let (format, reader) = (text.format, formats::reader(text.format));
        if reader.waits(&text.stem, &text.content) {
            waiting.push((text, fields));
            continue;
        }
        let mut company = earlier.clone();
        if reader.minds_company() {
            sources.by_ref().try_for_each(|source| source.map(|texts| queue.extend(texts)))?;
            company.extend(queue.iter().map(|(text, _)| text.format));
        }
        read_one((text, fields), company, draft)?;
        if !earlier.contains(&format) {
            earlier.push(format);
        }
    }
    check_flags(draft, &taken)?;
    waiting.into_iter().try_for_each(|text| read_one(text, earlier.clone(), draft))
}

/// Splits `FILE=FIELD`, if `FILE` is this text's name, its file's or its sheet's.
fn field_for<'o>(flag: &'o str, name: &str, stem: &str) -> Option<&'o str> {
    let (file, field) = flag.rsplit_once('=')?;
    let is_named =
        |name: &str| !file.is_empty() && Path::new(name).ends_with(file.trim_start_matches("./"));
    (file == stem
        || is_named(name)
        || name.rsplit_once(" [").is_some_and(|(book, _)| is_named(book)))
    .then_some(field)
}

fn capacities<'o>(
    options: &'o ReadOptions,
    text: &Text,
    position: usize,
    count: usize,
) -> Vec<&'o str> {
    let flags = || options.capacities.iter().map(String::as_str);
    if let Some(field) = flags().find_map(|flag| field_for(flag, &text.name, &text.stem)) {
        return vec![field];
    }
    // A field's own name may hold `=` too.
    let mut fields: Vec<_> =
        flags().filter(|flag| !flag.contains('=') || text.content.contains(flag)).collect();
    if fields.len() == count && position < count {
        fields[..=position].rotate_right(1);
    }
    fields
}

/// Refuses a `--capacity FILE=FIELD` that names no file.
fn check_flags(draft: &Draft, taken: &[&str]) -> Result<(), ReadError> {
    // What a file takes is the end of the flag itself, so another flag for the same field does not count.
    let is_taken = |flag: &str| {
        taken
            .iter()
            .any(|field| field.as_bytes().as_ptr_range().end == flag.as_bytes().as_ptr_range().end)
    };
    match draft.options.capacities.iter().find(|flag| flag.contains('=') && !is_taken(flag)) {
        Some(flag) => {
            Err(ReadError::new(format!("{CAPACITY} {} names none of the files", quoted(flag))))
        }
        None => Ok(()),
    }
}

fn read_one<'o>(
    (text, capacities): Offered<'o>,
    company: Vec<Format>,
    draft: &mut Draft<'o>,
) -> Result<(), ReadError> {
    draft.warnings.extend(text.warning.clone());
    draft.notes.extend(text.note.clone());
    draft.begin_file(
        &text.name,
        File {
            stem: text.stem.clone(),
            format: (text.format == Format::Parquet).then_some(text.format),
            capacities,
            company,
            is_in_export: text.is_pypsa,
        },
    );
    text.parse(|content| parse(content, text.format, draft))?;
    draft.quantities.end_file(&text.name, &text.content);
    draft.costs.end_file(&text.name, &text.content);
    Ok(())
}

fn parse(text: &str, format: Format, draft: &mut Draft) -> Parsed {
    if text.trim_start().is_empty() {
        return Err(Fault::whole("the file is empty"));
    }
    let before = draft.network().arc_count();
    let outcome = formats::reader(format).read(text, draft).and_then(|()| draft.end_file());
    if (outcome.is_err() || draft.network().arc_count() == before)
        && !matches!(
            draft.file.format.unwrap_or(format),
            Format::Psse | Format::Pandapower | Format::GeoJson
        )
        && let Some(advice) = foreign::advice(text)
    {
        return Err(Fault::whole(advice));
    }
    let format = draft.file.format.unwrap_or(format);
    if !draft.formats.contains(&format) {
        draft.formats.push(format);
    }
    outcome
}
