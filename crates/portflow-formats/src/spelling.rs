//! How messages name an option. A reader leaves a mark, and the caller's [`Spelling`] puts its users' words there.

use std::fmt;

#[cfg(doc)]
use crate::ReadOptions;

/// Writes an option as a program's users do, with the value to give it if the message has one. That value is a word to
/// type, such as `matrix` or a node's name, or else `N` for any number.
///
/// ```
/// use portflow_formats::{ReadOptions, Source, read_network};
///
/// let options = ReadOptions::new().spelling(|option, _| option.name().to_uppercase());
/// let error = read_network([Source::bytes("arcs", "from,to,cap,limit\na,b,1,2")], &options).unwrap_err();
/// assert!(error.cause().ends_with("choose one with CAPACITY"));
/// ```
pub type Spelling = fn(ReadOption, Option<&str>) -> String;

macro_rules! options {
    ($($(#[$doc:meta])* $option:ident, $mark:ident = $name:literal;)*) => {
        /// An option that a message may name.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ReadOption {
            $($(#[$doc])* $option,)*
        }

        impl ReadOption {
            const ALL: &[Self] = &[$(Self::$option),*];

            /// Its name in snake case, such as `default_capacity`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$option => $name,)*
                }
            }
        }

        $(pub(crate) const $mark: Mark = Mark(ReadOption::$option);)*
    };
}

options! {
    /// [`ReadOptions::format`].
    Format, FORMAT = "format";
    /// [`ReadOptions::capacity`].
    Capacity, CAPACITY = "capacity";
    /// [`ReadOptions::default_capacity`].
    DefaultCapacity, DEFAULT_CAPACITY = "default_capacity";
    /// [`ReadOptions::two_way`].
    TwoWay, TWO_WAY = "two_way";
    /// [`ReadOptions::one_way`].
    OneWay, ONE_WAY = "one_way";
    /// [`ReadOptions::supplies`].
    Supplies, SUPPLIES = "supplies";
    /// [`ReadOptions::lower`].
    Lower, LOWER = "lower";
    /// [`ReadOptions::cost`].
    Cost, COST = "cost";
    /// [`ReadOptions::field`] for the reactance.
    Reactance, REACTANCE = "reactance";
    /// The same for the efficiency.
    Efficiency, EFFICIENCY = "efficiency";
    /// [`ReadOptions::node_capacity`].
    NodeCapacity, NODE_CAPACITY = "node_capacity";
    /// [`ReadOptions::from_column`].
    FromColumn, FROM_COLUMN = "from_column";
    /// [`ReadOptions::to_column`].
    ToColumn, TO_COLUMN = "to_column";
    /// [`ReadOptions::sheet`].
    Sheet, SHEET = "sheet";
    /// [`ReadOptions::snapshot`].
    Snapshot, SNAPSHOT = "snapshot";
    /// [`ReadOptions::decimal`].
    Decimal, DECIMAL = "decimal";
    /// [`ReadOptions::encoding`].
    Encoding, ENCODING = "encoding";
    /// [`ReadOptions::port`] with the direction `In`.
    In, IN = "in";
    /// The same with `Out`.
    Out, OUT = "out";
    /// The same with `Both`.
    Port, PORT = "port";
    /// [`ReadOptions::in_out`].
    InOut, IN_OUT = "in_out";
    /// The list `set` of [`edit_arcs`](crate::edit_arcs).
    Set, SET = "set";
    /// The source of [`read_demands`](crate::read_demands).
    Demands, DEMANDS = "demands";
}

/// Control characters, which [`quoted`](crate::words::quoted) keeps out of users' text.
const START: char = '\u{1}';
const END: char = '\u{3}';

/// Stands for an option in a message, until the message is [`spelled`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mark(ReadOption);

impl Mark {
    /// The option with a value.
    pub(crate) fn with(self, value: &str) -> String {
        format!("{START}{} {}{END}", self.0.name(), value.replace(char::is_control, " "))
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{START}{}{END}", self.0.name())
    }
}

/// The spelling for a caller that gives none.
pub(crate) fn plain(option: ReadOption, value: Option<&str>) -> String {
    let value = value.map(|value| format!(" set to {value}")).unwrap_or_default();
    format!("option `{}`{value}", option.name())
}

/// The message with words in place of its marks.
pub(crate) fn spelled(message: &str, spelling: Spelling) -> String {
    let spell = |piece: &str| {
        let (mark, rest) = piece.split_once(END)?;
        let (name, value) = mark.split_once(' ').map_or((mark, None), |(it, to)| (it, Some(to)));
        let &option = ReadOption::ALL.iter().find(|option| option.name() == name)?;
        Some(spelling(option, value) + rest)
    };
    let mut pieces = message.split(START);
    let first = pieces.next().unwrap_or("").to_owned();
    pieces.fold(first, |text, piece| text + &spell(piece).unwrap_or(format!("{START}{piece}")))
}
