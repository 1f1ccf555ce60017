//! As much of MATLAB's syntax as it takes to find a case's matrices, and the code that changes them.

use crate::error::{Fault, Parsed};

/// Words, strings and punctuation, without comments and continuations. A line ends with the token `\n`.
#[derive(Clone)]
pub(super) struct Tokens<'a> {
    text: &'a str,
    at: usize,
}

fn is_punctuation(byte: u8) -> bool {
    matches!(byte, b'\n' | b';' | b',' | b'=' | b'(' | b')' | b'[' | b']' | b'{' | b'}')
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    fn line(&self) -> &'a str {
        let rest = &self.text[self.at..];
        &rest[..memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len())]
    }

    fn skip_line(&mut self) {
        self.at = self.text.len().min(self.at + self.line().len() + 1);
    }

    /// Skips to the end of the line, or of a block between lines `%{` and `%}`.
    fn skip_comment(&mut self) {
        let before = self.text[..self.at].trim_end_matches([' ', '\t']);
        if self.line().trim() != "%{" || !(before.is_empty() || before.ends_with('\n')) {
            self.at += self.line().len();
            return;
        }
        let mut depth = 0_usize;
        while self.at < self.text.len() {
            match self.line().trim() {
                "%{" => depth += 1,
                "%}" => depth -= 1,
                _ => {}
            }
            self.skip_line();
            if depth == 0 {
                return;
            }
        }
    }

    /// The length of the string that starts here. A doubled quote stays inside it.
    fn string_length(&self, quote: u8) -> usize {
        let rest = &self.text.as_bytes()[self.at..];
        let mut at = 1;
        while rest.get(at).is_some_and(|&byte| byte != b'\n') {
            match (rest[at] == quote, rest.get(at + 1) == Some(&quote)) {
                (true, true) => at += 2,
                (true, false) => return at + 1,
                (false, _) => at += 1,
            }
        }
        at
    }

    fn word_length(&self) -> usize {
        let rest = &self.text.as_bytes()[self.at..];
        let ends = |at: usize| match rest[at] {
            b'.' => rest[at..].starts_with(b"..."),
            byte => byte <= b' ' || byte == b'%' || is_punctuation(byte),
        };
        (1..rest.len()).find(|&at| ends(at)).unwrap_or(rest.len())
    }

    /// Consumes one statement, and gives its tokens up to the first of the value that it assigns.
    pub(super) fn statement(&mut self) -> Parsed<Option<Statement<'a>>> {
        let mut statement = Statement { target: Vec::new(), value: None, is_literal: false };
        let (mut open, mut outermost) = (Vec::new(), 0);
        while let Some(token) = self.next() {
            outermost += usize::from(open.is_empty() && statement.value.is_some());
            match token {
                "\n" | ";" | "," if open.is_empty() => return Ok(Some(statement)),
                "=" if open.is_empty() && statement.value.is_none() => {
                    statement.value = Some(self.clone())
                }
                "(" | "[" | "{" => open.push(token),
                ")" | "]" | "}" => drop(open.pop()),
                _ => {}
            }
            match statement.value {
                None => statement.target.push(token),
                Some(_) => statement.is_literal = outermost == 1 && matches!(token, "]" | "}"),
            }
        }
        match open.first() {
            Some(&bracket) => {
                Err(Fault::at(bracket, format_args!("this `{bracket}` is never closed")))
            }
            None => Ok(Some(statement).filter(|statement| !statement.target.is_empty())),
        }
    }

    /// Visits each row of the matrix that starts here. A cell such as `12 / sqrt(3)` is one piece of the text.
    pub(super) fn rows(mut self, mut visit: impl FnMut(&[&'a str]) -> Parsed) -> Parsed {
        const OPERATORS: [char; 5] = ['+', '-', '*', '/', '^'];
        let (mut row, mut width) = (Vec::<&str>::new(), None);
        let (mut depth, mut start, mut is_open) = (0_usize, 0, false);
        self.next();
        while let Some(token) = self.next() {
            if depth == 0 && matches!(token, "\n" | ";" | "]" | "}") {
                if let Some(&first) = row.first() {
                    check_width(first, row.len(), *width.get_or_insert(row.len()))?;
                    visit(&row)?;
                }
                row.clear();
                is_open = false;
            } else if depth > 0 || token != "," {
                let continues = depth > 0
                    || is_open
                    || matches!(token, "(" | "+" | "-")
                    || token.starts_with(['*', '/', '^']);
                if !continues || row.pop().is_none() {
                    start = self.at - token.len();
                }
                row.push(&self.text[start..self.at]);
                is_open = token.ends_with(OPERATORS);
                depth =
                    (depth + usize::from(token == "(")).saturating_sub(usize::from(token == ")"));
            }
            if matches!(token, "]" | "}") {
                break;
            }
        }
        Ok(())
    }
}

fn check_width(first: &str, width: usize, expected: usize) -> Parsed {
    if width == expected {
        return Ok(());
    }
    Err(Fault::at(
        first,
        format_args!("this row has {width} columns, and the first has {expected}"),
    ))
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        loop {
            let bytes = self.text.as_bytes();
            let follows_value = || self.at > 0 && b")]}".contains(&bytes[self.at - 1]);
            let length = match *bytes.get(self.at)? {
                byte if is_punctuation(byte) => 1,
                ..=b' ' => {
                    self.at += 1;
                    continue;
                }
                b'%' | b'#' => {
                    self.skip_comment();
                    continue;
                }
                b'.' if bytes[self.at..].starts_with(b"...") => {
                    self.skip_line();
                    continue;
                }
                quote @ (b'\'' | b'"') if !follows_value() => self.string_length(quote),
                _ => self.word_length(),
            };
            self.at += length;
            return Some(&self.text[self.at - length..self.at]);
        }
    }
}

/// One statement.
pub(super) struct Statement<'a> {
    /// The tokens before `=`, or all of them.
    pub(super) target: Vec<&'a str>,
    /// The tokens from after `=`.
    pub(super) value: Option<Tokens<'a>>,
    /// Whether the value is one pair of brackets and nothing else.
    pub(super) is_literal: bool,
}
