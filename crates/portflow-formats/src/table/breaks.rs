//! Finding where cells end in text without quotes, eight bytes at a time.

const ONES: u64 = u64::MAX / 0xff;
const LOW_BITS: u64 = 0x7f * ONES;

/// The position of each separator and line feed, and then the end of the text.
pub(super) struct Breaks<'a> {
    bytes: &'a [u8],
    separator: u8,
    /// Where the next word starts.
    next_word: usize,
    /// The top bit of each break that is left in the word before it.
    marks: u64,
}

impl<'a> Breaks<'a> {
    #[inline]
    pub(super) fn new(text: &'a str, separator: u8) -> Self {
        Self { bytes: text.as_bytes(), separator, next_word: 0, marks: 0 }
    }
}

/// The top bit of each byte of `word` that equals `byte`.
#[inline(always)]
fn equal_bytes(word: u64, byte: u8) -> u64 {
    let difference = word ^ (u64::from(byte) * ONES);
    !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS)
}

impl Iterator for Breaks<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.marks == 0 {
            let rest = self.bytes.get(self.next_word..)?;
            let word = u64::from_le_bytes(rest.first_chunk().copied().unwrap_or_else(|| {
                let mut last = [0; 8];
                last[..rest.len()].copy_from_slice(rest);
                last[rest.len()] = b'\n';
                last
            }));
            self.marks = equal_bytes(word, self.separator) | equal_bytes(word, b'\n');
            self.next_word += 8;
        }
        let at = self.next_word - 8 + self.marks.trailing_zeros() as usize / 8;
        self.marks &= self.marks - 1;
        Some(at)
    }
}

#[cfg(test)]
mod tests {
    use super::Breaks;

    #[test]
    fn breaks_are_found_at_every_alignment() {
        let whole = "a,\u{2c2c}\u{8a}-,\n,,+long cell\u{b},\n\n,x";
        for text in whole.char_indices().map(|(end, _)| &whole[..end]) {
            let expected = text.match_indices([',', '\n']).map(|(at, _)| at).chain([text.len()]);
            assert!(Breaks::new(text, b',').eq(expected), "{text:?}");
        }
    }
}
