//! The words of a DIMACS file, with no work spent on what is between them.

/// The words of one line after another.
pub(super) struct Words<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
}

impl<'a> Words<'a> {
    #[inline]
    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        self.at += self.text.as_bytes()[self.at..].iter().take_while(|&&byte| test(byte)).count();
    }

    /// The line's next word, which is empty at its end.
    #[inline(always)]
    pub(super) fn next(&mut self) -> &'a str {
        self.skip_while(|byte| byte <= b' ' && byte != b'\n');
        let start = self.at;
        self.skip_while(|byte| byte > b' ');
        &self.text[start..self.at]
    }

    /// Moves to the next line, and gives what was left of this one.
    #[inline]
    pub(super) fn rest_of_line(&mut self) -> &'a str {
        let start = self.at;
        self.skip_while(|byte| byte != b'\n');
        let rest = &self.text[start..self.at];
        self.at = self.text.len().min(self.at + 1);
        rest
    }
}
