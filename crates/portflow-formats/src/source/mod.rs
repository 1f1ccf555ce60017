//! Where bytes come from, and how they become text.

mod encoding;
mod text;

use std::io::{self, Read};
use std::path::PathBuf;

use flate2::bufread::GzDecoder;
pub(crate) use text::Text;

use crate::error::ReadError;

/// A file, a PyPSA folder, standard input or some bytes, with the name that messages use for it. Nothing is opened until it is read.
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

    /// The file or the folder at `path`.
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

    /// Whether it gives the same bytes a second time, unlike a pipe.
    pub(crate) fn can_be_read_again(&self) -> bool {
        match &self.origin {
            Origin::Path(path) => path.is_file() || path.is_dir(),
            Origin::StandardInput => false,
            Origin::Bytes(_) => true,
        }
    }

    /// Fetches the bytes, and unpacks them if they are gzip.
    pub(crate) fn load(self) -> Result<Loaded, ReadError> {
        if let Origin::Path(path) = &self.origin
            && path.is_dir()
        {
            return Ok(Loaded { name: self.name, bytes: Vec::new(), folder: Some(path.clone()) });
        }
        match self.origin.fetch().and_then(unpack) {
            Ok(bytes) => Ok(Loaded { name: self.name, bytes, folder: None }),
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
    read_up_to(Members(GzDecoder::new(bytes.as_slice())), 0, limit)
        .map_err(|error| io::Error::other(format!("while unpacking gzip, {error}")))
}

/// The members of a gzip file, one after another. Zeros between or after them are padding.
struct Members<'a>(GzDecoder<&'a [u8]>);

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let rest = *self.0.get_ref();
            let Some(start) = rest.iter().position(|&byte| byte != 0) else { return Ok(0) };
            self.0 = GzDecoder::new(&rest[start..]);
        }
    }
}

/// A source's bytes.
pub(crate) struct Loaded {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    /// Set for a folder, which has no bytes of its own.
    folder: Option<PathBuf>,
}
