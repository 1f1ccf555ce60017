//! Turning bytes into UTF-8.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::internal::is_pft;
use crate::spelling::ENCODING;
use crate::words::quoted;

/// The text, and whether its encoding was a guess.
pub(super) fn decode(bytes: Vec<u8>, label: Option<&str>) -> Result<(String, bool), String> {
    if let Some(kind) = unreadable_kind(&bytes) {
        return Err(format!("this is {kind}"));
    }
    let asked = label.map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            format!("{ENCODING} {} is unknown; try utf-8, windows-1250 or shift_jis", quoted(label))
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
                None => (decode_as(WINDOWS_1252, error.as_bytes())?, true),
            },
        },
    };
    if text.contains('\0') {
        return Err("this is not a text file: it has zero bytes".to_owned());
    }
    Ok((text, guessed))
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, String> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(Into::into).ok_or_else(|| {
        format!(
            "the text is not valid {}: it is damaged, or needs another {ENCODING}",
            encoding.name()
        )
    })
}

fn unreadable_kind(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [0x89, b'H', b'D', b'F', ..] | [b'C', b'D', b'F', 1 | 2 | 5, ..] => {
            "a kind of netCDF that this build does not read: if it is PyPSA's, load it there and write it with export_to_csv_folder"
        }
        [b'P', b'A', b'R', b'1', 0x15, ..] => {
            "Parquet, which this build does not read: write it as CSV, for example with pandas' to_csv"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "an Excel workbook that is old or has a password: save it as .xlsx without one, or as CSV"
        }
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
