//! The arithmetic with which a case sets its base, or converts its columns' units.

use portflow_number::Amount;

/// Enough for any conversion, and few enough that neither numbers nor the stack can grow large.
const LONGEST: usize = 200;

/// The value of numbers and variables under `+ - * / ^` and brackets, written without spaces. `None` for anything else.
pub(super) fn evaluate(text: &str, variable: &dyn Fn(&str) -> Option<Amount>) -> Option<Amount> {
    let mut parser = Parser::new(text, variable)?;
    parser.sum().filter(|_| parser.rest.is_empty())
}

/// What a tail such as `/1e3` or `*2/(a+b)` multiplies by.
pub(super) fn factor(tail: &str, variable: &dyn Fn(&str) -> Option<Amount>) -> Option<Amount> {
    let mut parser = Parser::new(tail, variable)?;
    parser.product(1.into()).filter(|_| parser.rest.is_empty())
}

struct Parser<'a> {
    rest: &'a str,
    variable: &'a dyn Fn(&str) -> Option<Amount>,
}

/// The value, unless it has grown unreasonably long.
pub(super) fn bounded(value: Option<Amount>) -> Option<Amount> {
    value.filter(|value| value.is_finite() && value.to_string().len() <= LONGEST)
}

impl<'a> Parser<'a> {
    fn new(rest: &'a str, variable: &'a dyn Fn(&str) -> Option<Amount>) -> Option<Self> {
        (rest.len() <= LONGEST).then_some(Self { rest, variable })
    }

    /// Takes a sign, in its form for each element too.
    fn take(&mut self, sign: char) -> bool {
        let rest = self.rest.strip_prefix('.').unwrap_or(self.rest).strip_prefix(sign);
        rest.map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Option<Amount> {
        let mut sum = Amount::ZERO;
        loop {
            let is_negative = !self.take('+') && self.take('-');
            let first = self.power()?;
            let term = self.product(first)?;
            sum += if is_negative { -term } else { term };
            if !self.rest.starts_with(['+', '-']) {
                return Some(sum);
            }
        }
    }

    fn product(&mut self, mut value: Amount) -> Option<Amount> {
        loop {
            value = match () {
                () if self.take('*') => bounded(value.checked_mul(&self.power()?))?,
                () if self.take('/') => bounded(value.checked_div(&self.power()?))?,
                () => return Some(value),
            };
        }
    }

    fn power(&mut self) -> Option<Amount> {
        let base = bounded(self.atom())?;
        if !self.take('^') {
            return Some(base);
        }
        let times: u8 = self.atom()?.to_string().parse().ok()?;
        (0..times).try_fold(Amount::from(1), |value, _| bounded(value.checked_mul(&base)))
    }

    fn atom(&mut self) -> Option<Amount> {
        if self.take('(') {
            return self.sum().filter(|_| self.take(')'));
        }
        let text = self.rest;
        let is_number = text.starts_with(|it: char| it.is_ascii_digit() || it == '.');
        let ends = |&(at, letter): &(usize, char)| match letter {
            '+' | '-' => !(is_number && text[..at].ends_with(['e', 'E'])),
            '.' => text[at + 1..].starts_with(['*', '/', '^']),
            _ => !letter.is_alphanumeric() && letter != '_',
        };
        let mut end = text.char_indices().find(ends).map_or(text.len(), |(at, _)| at);
        if text[end..].starts_with('(') {
            end += text[end..].find(')')? + 1;
        }
        let (word, rest) = text.split_at(end);
        self.rest = rest;
        if is_number { word.parse().ok() } else { (self.variable)(word) }
    }
}
