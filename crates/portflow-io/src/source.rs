//! Where bytes come from, and how they become text.

use std::io::{self, Read};
use std::path::PathBuf;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::error::{Parsed, ReadError};
use crate::json::quote_non_finite;
use crate::saved::is_pft;
use crate::words::quoted;
use crate::{Format, ReadOptions};

/// A file, standard input or some bytes, with the name that messages use for it. Nothing is opened until it is read.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    origin: Origin,
}

#[derive(Debug, Clone)]
enum Origin {
    Path(PathBuf),
    StandardInput,
    Bytes(Vec<u8>),
}

impl Source {
    /// The most bytes that a source may have, also after decompression: 4 GiB.
    pub const MAX_BYTES: u64 = 1 << 32;
    /// The most times that a gzip file may grow, once it is past 64 MiB.
    pub const MAX_EXPANSION: u64 = 100;

    /// The file at `path`.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self { name: path.display().to_string(), origin: Origin::Path(path) }
    }

    /// Standard input, named `<stdin>`.
    pub fn stdin() -> Self {
        Self { name: "<stdin>".to_owned(), origin: Origin::StandardInput }
    }

    /// The content of a file that is already in memory.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), origin: Origin::Bytes(bytes.into()) }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Fetches the bytes, and unpacks them if they are gzip.
    pub(crate) fn load(self) -> Result<Loaded, ReadError> {
        match self.origin.fetch().and_then(unpack) {
            Ok(bytes) => Ok(Loaded { name: self.name, bytes }),
            Err(error) => Err(ReadError::in_file(&self.name, format!("cannot be read: {error}"))),
        }
    }
}

impl Origin {
    fn fetch(self) -> io::Result<Vec<u8>> {
        match self {
            Self::Bytes(bytes) => Ok(bytes),
            Self::StandardInput => read_up_to(io::stdin().lock(), 0, Source::MAX_BYTES),
            Self::Path(path) => {
                let file = std::fs::File::open(path)?;
                let metadata = file.metadata()?;
                let size = if metadata.is_file() { metadata.len() } else { 0 };
                read_up_to(file, size, Source::MAX_BYTES)
            }
        }
    }
}

fn read_up_to(reader: impl Read, expected: u64, limit: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is past the limit of {} MiB", limit >> 20));
    if expected > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(usize::try_from(expected).map_err(|_| too_large())?)?;
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

fn unpack(bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let limit = (bytes.len() as u64 * Source::MAX_EXPANSION).clamp(1 << 26, Source::MAX_BYTES);
    read_up_to(MultiGzDecoder::new(bytes.as_slice()), 0, limit)
        .map_err(|error| io::Error::other(format!("while unpacking gzip, {error}")))
}

/// A source's bytes.
pub(crate) struct Loaded {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

/// A source as UTF-8 with no byte-order mark, whose lines end in `\n` or `\r\n`.
pub(crate) struct Text {
    pub(crate) name: String,
    pub(crate) content: String,
    pub(crate) format: Format,
    /// Set if the encoding was a guess.
    pub(crate) warning: Option<String>,
}

impl Text {
    /// Runs a parser, and gives its fault a file and a line.
    pub(crate) fn parse<'a, T>(
        &'a self,
        parser: impl FnOnce(&'a str) -> Parsed<T>,
    ) -> Result<T, ReadError> {
        parser(&self.content).map_err(|fault| fault.locate(&self.name, &self.content))
    }
}

impl Loaded {
    /// Decodes the bytes. A byte-order mark overrides the encoding in `options`.
    pub(crate) fn into_text(self, options: &ReadOptions) -> Result<Text, ReadError> {
        let Self { name, bytes } = self;
        let (mut content, guessed) = decode(bytes, options.encoding.as_deref())
            .map_err(|cause| ReadError::in_file(&name, cause))?;
        let marks = content.len() - content.trim_start_matches('\u{feff}').len();
        content.drain(..marks);
        // DOS programs end a file with Ctrl-Z.
        content.truncate(content.trim_end_matches('\u{1a}').len());
        let bytes = content.as_bytes();
        if memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1) != Some(&b'\n')) {
            content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        let warning = guessed.then(|| {
            format!("{name} is not UTF-8 and was read as Windows-1252; if names look wrong, give --encoding")
        });
        let format = options.format.unwrap_or_else(|| Format::detect(&content));
        if matches!(format, Format::Json | Format::NodeLink) {
            quote_non_finite(&mut content);
        }
        Ok(Text { name, content, format, warning })
    }
}

/// The text, and whether its encoding was a guess.
fn decode(bytes: Vec<u8>, label: Option<&str>) -> Result<(String, bool), String> {
    if let Some(kind) = unreadable_kind(&bytes) {
        return Err(format!("this is {kind}"));
    }
    let asked = label.map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            format!("--encoding {} is unknown; try utf-8, windows-1250 or shift_jis", quoted(label))
        })
    });
    let known = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or(asked.transpose()?);
    let known = known.or_else(|| unmarked_utf16(&bytes));
    let (text, guessed) = match known {
        Some(encoding) if encoding != UTF_8 => (decode_as(encoding, &bytes)?, false),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => match known.or_else(|| declared_in_xml(error.as_bytes())) {
                Some(encoding) => (decode_as(encoding, error.as_bytes())?, false),
                None => (decode_mixed(error.as_bytes()), true),
            },
        },
    };
    if text.contains('\0') {
        return Err("this is not a text file: it has zero bytes".to_owned());
    }
    Ok((text, guessed))
}

/// Windows-1252, except for what is valid UTF-8: files that several programs have edited hold both.
fn decode_mixed(bytes: &[u8]) -> String {
    let pieces = bytes.utf8_chunks().flat_map(|chunk| {
        [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
    });
    pieces.collect()
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, String> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(Into::into).ok_or_else(|| {
        format!(
            "the text is not valid {}: it is damaged, or needs another --encoding",
            encoding.name()
        )
    })
}

fn unreadable_kind(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [b'P', b'K', 3, 4, ..] => "a workbook or a zip archive: save it as CSV, or unpack it",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "an Excel workbook: save it as CSV",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "UTF-32: save it as UTF-8",
        [0xfd, b'7', b'z', b'X', b'Z', ..]
        | [0x28, 0xb5, 0x2f, 0xfd, ..]
        | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => "compressed, and not with gzip: unpack it",
        _ if bytes.starts_with(b"MATLAB 5.0 MAT") || bytes.starts_with(b"MATLAB 7.3 MAT") => {
            "a binary MATLAB file: write it as a .m file with MATPOWER's savecase"
        }
        _ if is_pft(bytes) => "a saved typing, and a network is needed here",
        _ => return None,
    })
}

/// Mostly ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(256)];
    let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let dominates = |parity: usize| zeros(parity) > (head.len() / 4).max(4 * zeros(1 - parity));
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(at, _)| dominates(at)).map(|found| found.1)
}

/// The legacy encoding that an XML declaration names.
fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = rest.split(|byte| b"\"'".contains(byte)).nth(1)?;
    Encoding::for_label_no_replacement(label).filter(|encoding| encoding.output_encoding() != UTF_8)
}
